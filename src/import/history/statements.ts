import { basename } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Failure } from '../../common/failure';
import type { Mappings, Partner } from '../../config/mapping';
import { choicesFor } from '../../config/partners';
import { type FmlItem, readFml, type Statement } from '../../emdis';
import { unreadable } from '../../inventory-xml/files/input';
import type { Side } from '../../translation/facts/records';
import { digestOf } from '../../translation/fields/ids';
import type { Moment } from '../../translation/history/learn';
import { describeFault, fmlOptions } from '../../translation/sources/source';
import type { FileLocation } from '../report';
import type { ImportContext } from '../run';
import type { Scratch } from '../scratch/scratch';
import { ScratchMap } from '../scratch/scratch-map';
import type { Archive } from './archive';
import { directionOf, NO_MAPPING } from './direction';
import { type EcsFile, subjectOf } from './ecs-file';
import { type Origin, originOf } from './folders';

/** A statement that travelled on EMDIS. */
export interface Archived {
  item: FmlItem & { statement: Statement };
  from: Side;
  partner: Partner;
  location: FileLocation;
  moment: Moment;
  /** The same in every copy of the archive, and different for a statement that was sent again. */
  digest: string;
}

const UNSURE = new Failure(
  'ORDER_UNSURE',
  'The files have lost their mtimes, so folders are merged by the dates in the statements. Copy with `cp -p` or `rsync -t`.',
);

/** ECS's header lines say what a folder such as `in_fml` leaves open. */
function originWith(file: EcsFile, name: string, { local }: Mappings): Origin {
  const folder = originOf(name);
  const sender = file.headers.get('x-emdis-hub-snd')?.toUpperCase() ?? subjectOf(file)?.sender;
  if (!sender || (folder.from && (folder.from === 'hub') !== (sender === local.hubCode))) return folder;
  if (sender !== local.hubCode) return { from: 'partner', partner: folder.partner ?? sender };
  return { from: 'hub', partner: folder.partner ?? file.headers.get('x-emdis-hub-rcv')?.toUpperCase() };
}

const LARGE_FILE_BYTES = 2 ** 22;

/** Counts how often a file has had each statement so far. */
function copyCounter({ body }: EcsFile, scratch: Scratch): (content: string) => number {
  if (body.length < LARGE_FILE_BYTES) {
    const counts = new Map<string, number>();
    return (content) => counts.set(content, (counts.get(content) ?? 0) + 1).get(content) as number;
  }
  const counts = new ScratchMap<number>(scratch);
  return (content) => {
    const count = (counts.newest(content) ?? 0) + 1;
    counts.add(content, count);
    return count;
  };
}

function* statementsIn(
  file: EcsFile,
  name: string,
  moment: Moment,
  context: ImportContext,
  scratch: Scratch,
): Generator<Archived> {
  const { mappings, report } = context;
  const origin = originWith(file, name, mappings);
  const choices = choicesFor(mappings, origin.partner);
  const countCopy = copyCounter(file, scratch);
  for (const item of readFml(file.body, { ...fmlOptions(choices), encoding: file.encoding })) {
    const { statement, fault } = item;
    const location = { file: name, line: (fault ?? item).line + file.headerLines };
    report.history.statements++;
    try {
      if (!statement) throw new Failure(fault?.code ?? 'FML_SYNTAX', fault ? describeFault(fault) : 'It is not FML.');
      const { from, partner } = directionOf(statement.fields, origin, mappings);
      const content = digestOf(basename(name), file.headers.get('date'), from, partner.hubCode, statement);
      yield {
        item: { ...item, statement },
        from,
        partner,
        location,
        moment,
        digest: `${content} ${countCopy(content)}`,
      };
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      report.history[error.code === NO_MAPPING ? 'unmapped' : 'rejected']++;
      if (error.code === NO_MAPPING) report.noteOnce(location, error);
      else report.find(location, error);
    }
  }
}

/** The statements of all files, oldest first. What cannot be read or placed is reported and left out. */
export async function* statementsOf(
  archive: Archive,
  context: ImportContext,
  scratch: Scratch,
): AsyncGenerator<Archived> {
  const { report, signal } = context;
  const { ordered, unsure } = archive.inOrder();
  if (unsure) report.note({ file: 'The archive' }, UNSURE);
  let done = 0;
  for (const { file, moment } of ordered) {
    const read = await archive.read(file).catch((error) => report.find({ file: file.name }, unreadable(error)));
    for (const archived of read ? statementsIn(read, file.name, moment, context, scratch) : []) {
      // A signal is noticed only between turns of the event loop.
      if (report.history.statements % 500 === 0) await nextTurn();
      signal?.throwIfAborted();
      yield archived;
    }
    report.progress('The archive', ++done / archive.files.length);
  }
}
