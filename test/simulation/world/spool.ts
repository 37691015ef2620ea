import { mkdirSync, readdirSync, readFileSync, renameSync, unlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Registry } from '../registries';

/** The folders of a hub or of the old ECS, from their side: one for each partner to write to, and one to read. */
export class Spool {
  private count = 0;

  constructor(
    readonly root: string,
    private readonly partners: Registry[],
    private readonly writes: 'to' | 'from',
  ) {
    for (const { code } of partners) {
      for (const way of ['to', 'from']) mkdirSync(join(root, `${way}_${code}`), { recursive: true });
    }
  }

  write(partner: Registry, fml: string, time: number): void {
    const draft = join(this.root, 'draft');
    writeFileSync(draft, fml, 'latin1');
    utimesSync(draft, time / 1000, time / 1000);
    renameSync(
      draft,
      join(this.root, `${this.writes}_${partner.code}`, `${String(++this.count).padStart(10, '0')}.msg`),
    );
  }

  /** How many files the gateway has yet to take. */
  get untaken(): number {
    return this.partners.reduce((sum, partner) => sum + this.files(this.writes, partner).length, 0);
  }

  /** Removes and gives what the gateway has written, in order. */
  collect(): { partner: Registry; fml: string }[] {
    return this.partners.flatMap((partner) => {
      const way = this.writes === 'to' ? 'from' : 'to';
      // A listing made while files appear can miss an earlier one. A second listing has all up to the first one's last.
      const last = this.files(way, partner).at(-1);
      const paths = last ? this.files(way, partner).filter((path) => path <= last) : [];
      return paths.map((path) => {
        const fml = readFileSync(path, 'latin1');
        unlinkSync(path);
        return { partner, fml };
      });
    });
  }

  private files(way: string, { code }: Registry): string[] {
    const folder = join(this.root, `${way}_${code}`);
    const names = readdirSync(folder).filter((name) => /^\d+\.msg$/.test(name));
    return names.sort().map((name) => `${folder}/${name}`);
  }
}
