import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { Failure } from '../../common/failure';
import type { Content } from '../../inventory-xml/files/walk';
import type { Report } from '../report';
import { type EcsFile, looksLikeFml, otherContent, splitHeader, subjectOf, textOf } from './ecs-file';
import { originOf } from './folders';
import { type Evidence, latestDay, timeInHeader, timeInName } from './order';

/** All that stays in memory of a file until its turn. */
export interface ArchivedFile extends Evidence {
  /** One, or one for each part of a message that ECS has cut. */
  parts: (string | Content['read'] | undefined)[];
}

const LARGEST_MIB = 256;
const MOST_PARTS = 10_000;
const BAD_DATE = new Failure('ORDER_UNSURE', 'Its Date header is neither a mail date nor ISO 8601, and is not used.');

/** Small files by the hundred thousand are read several times faster without the thread pool. */
const bytesOf = async (part: string | Content['read']): Promise<Buffer> =>
  typeof part === 'string' ? readFileSync(part) : buffer(part());

export async function readArchived({ parts }: ArchivedFile): Promise<EcsFile> {
  const files: EcsFile[] = [];
  for (const part of parts) {
    if (!part) throw new Failure('PART_MISSING', 'It is a part of a message whose other parts are not all there.');
    files.push(splitHeader(await bytesOf(part)));
  }
  const [first] = files as [EcsFile];
  return files.length === 1 ? first : { ...first, body: Buffer.concat(files.map(({ body }) => body)) };
}

/** Collects the FML files of an import, which can be put in order only when all are known. */
export class Archive {
  readonly files: ArchivedFile[] = [];
  private readonly cut = new Map<string, ArchivedFile>();

  constructor(private readonly report: Report) {}

  /** Says whether the file was one for the archive. */
  async offer(content: Content): Promise<boolean> {
    const { name, head, size, path, modified } = content;
    const opening = splitHeader(head);
    const other = otherContent(opening, name);
    if (other) {
      this.report.note({ file: name }, new Failure('SKIPPED', other));
      return true;
    }
    const subject = subjectOf(opening);
    const [part, parts] = [Number(subject?.part), Number(subject?.parts)];
    const isPart = subject !== undefined && parts > 1;
    if (/^-----BEGIN PGP MESSAGE/m.test(textOf(opening))) return false;
    const meant = /\.fml$/i.test(name) || (/\.msg$/i.test(name) && originOf(name).from);
    if (!meant && !isPart && !looksLikeFml(opening)) return false;
    if (size > LARGEST_MIB * 2 ** 20)
      throw new Failure('FML_LIMIT', `It is larger than ${LARGEST_MIB} MiB. Split it between two statements.`);

    const source = path ?? content.read;
    const whole = size <= head.length ? opening : splitHeader(await bytesOf(source));
    const dated = timeInHeader(whole.headers.get('date'));
    if (!dated && whole.headers.has('date')) this.report.note({ file: name }, BAD_DATE);
    const stated = dated ?? timeInName(name);
    const file: ArchivedFile = { name, stated, modified, day: latestDay(textOf(whole)), parts: [source] };
    this.report.files++;
    if (!isPart) return this.files.push(file) > 0;

    const key = [dirname(name), subject.sender, subject.number, parts].join(' ');
    const first = this.cut.get(key) ?? {
      ...file,
      parts: Array.from({ length: Math.min(parts, MOST_PARTS) }),
    };
    if (!this.cut.has(key)) this.files.push(first);
    this.cut.set(key, first);
    first.parts[Math.min(part, MOST_PARTS + 2) - 1] = source;
    return true;
  }
}
