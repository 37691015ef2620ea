import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { Failure } from '../../common/failure';
import type { Content } from '../../inventory-xml/files/walk';
import type { Report } from '../report';
import type { Place, Scratch } from '../scratch/scratch';
import { ScratchList } from '../scratch/scratch-list';
import { ScratchMap } from '../scratch/scratch-map';
import { asciiPiecesOf, type EcsFile, looksLikeFml, otherContent, splitHeader, subjectOf, textOf } from './ecs-file';
import { originOf } from './folders';
import { type Evidence, inOrder, latestDay, type Order, timeInHeader, timeInName } from './order';

/** Where a file's bytes are: at a path, in the scratch file, or behind one of the archive's readers. */
type Source = string | Place | number;

/** All that is kept of a file until its turn. A message that ECS has cut goes by the key of its parts. */
export type ArchivedFile = Evidence & ({ source: Source } | { cut: string; parts: number });

const LARGEST_MIB = 256;
const MOST_PARTS = 10_000;
const BAD_DATE = new Failure('ORDER_UNSURE', 'Its Date header is neither a mail date nor ISO 8601, and is not used.');

/** An unpacked file up to this size is copied. That is quicker than to unpack it again, and its reader needs memory. */
const COPIED_BYTES = 2 ** 20;

/** Collects the FML files of an import, which can be put in order only when all are known. */
export class Archive {
  readonly files: ScratchList<ArchivedFile>;
  private readonly cut: ScratchMap<[part: number, source: Source]>;
  private readonly readers: Content['read'][] = [];

  constructor(
    private readonly report: Report,
    private readonly scratch: Scratch,
  ) {
    [this.files, this.cut] = [new ScratchList(scratch), new ScratchMap(scratch)];
  }

  /** Says whether the file was one for the archive. */
  async offer(content: Content): Promise<boolean> {
    const { name, head, size, modified } = content;
    const opening = splitHeader(head);
    const other = otherContent(opening, name);
    if (other) {
      this.report.note({ file: name }, new Failure('SKIPPED', other));
      return true;
    }
    const subject = subjectOf(opening);
    const [part, parts] = [Number(subject?.part), Number(subject?.parts)];
    const isPart = subject !== undefined && parts > 1;
    const text = textOf(opening);
    if (/^-----BEGIN PGP MESSAGE/m.test(text)) return false;
    const meant = /\.fml$/i.test(name) || (/\.msg$/i.test(name) && originOf(name).from);
    if (!meant && !isPart && !looksLikeFml(opening)) return false;
    if (size > LARGEST_MIB * 2 ** 20)
      throw new Failure('FML_LIMIT', `It is larger than ${LARGEST_MIB} MiB. Split it between two statements.`);

    const source = await this.sourceOf(content);
    const whole = size <= head.length ? opening : splitHeader(await this.bytesOf(source));
    const dated = timeInHeader(whole.headers.get('date'));
    if (!dated && whole.headers.has('date')) this.report.note({ file: name }, BAD_DATE);
    const evidence = {
      name,
      stated: dated ?? timeInName(name),
      modified,
      day: latestDay(whole === opening ? [text] : asciiPiecesOf(whole)),
    };
    this.report.files++;
    if (isPart) {
      const cut = [dirname(name), subject.sender, subject.number, parts].join(' ');
      if (!this.cut.newest(cut)) this.files.push({ ...evidence, cut, parts: Math.min(parts, MOST_PARTS) });
      this.cut.add(cut, [Math.min(part, MOST_PARTS + 2), source]);
    } else this.files.push({ ...evidence, source });
    return true;
  }

  inOrder(): Order<ArchivedFile> {
    return inOrder(this.files, this.scratch);
  }

  async read(file: ArchivedFile): Promise<EcsFile> {
    const files: EcsFile[] = [];
    for (const part of 'source' in file ? [file.source] : this.partsOf(file.cut, file.parts)) {
      if (part === undefined)
        throw new Failure('PART_MISSING', 'It is a part of a message whose other parts are not all there.');
      files.push(splitHeader(await this.bytesOf(part)));
    }
    const [first] = files as [EcsFile];
    return files.length === 1 ? first : { ...first, body: Buffer.concat(files.map(({ body }) => body)) };
  }

  /** Of two copies of a part, the later counts. */
  private partsOf(cut: string, count: number): (Source | undefined)[] {
    const parts = Array.from<Source | undefined>({ length: count });
    for (const [part, source] of this.cut.valuesOf(cut).reverse()) parts[part - 1] = source;
    return parts;
  }

  private async sourceOf(content: Content): Promise<Source> {
    const { path, size, head } = content;
    if (path) return path;
    if (size > COPIED_BYTES) return this.readers.push(() => content.read()) - 1;
    return this.scratch.append(size <= head.length ? head : await buffer(content.read()));
  }

  private async bytesOf(source: Source): Promise<Buffer> {
    // Small files by the hundred thousand are read several times faster without the thread pool.
    if (typeof source === 'string') return readFileSync(source);
    return typeof source === 'number' ? buffer((this.readers[source] as Content['read'])()) : this.scratch.read(source);
  }
}
