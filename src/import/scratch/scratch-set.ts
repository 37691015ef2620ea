import type { Scratch } from './scratch';
import { ScratchMap } from './scratch-map';

/** Stands in for a set of which only `add` and `has` are used. */
export class ScratchSet extends Set<string> {
  private readonly members: ScratchMap<true>;

  constructor(scratch: Scratch) {
    super();
    this.members = new ScratchMap(scratch);
  }

  override add(member: string): this {
    this.members.add(member, true);
    return this;
  }

  override has(member: string): boolean {
    return this.members.newest(member) ?? false;
  }
}
