import { type FmlItem, isOneOf, type Statement } from '../../emdis';

/** A request for the hub relies on the patient and addresses that an earlier file has brought. */

const keyOf = ({ type, fields }: Statement): string | undefined =>
  isOneOf(type, 'NEW_ADD', 'PAT_UPD', 'PAT_STAT') ? `${type} ${fields.INST_ID ?? fields.P_ID}` : undefined;

function needsOf({ type, fields }: Statement): string[] {
  if (!type.endsWith('_REQ')) return [];
  const { P_ID, INST_PAY, INST_SMP_SENT } = fields;
  return [`NEW_ADD ${INST_PAY}`, `NEW_ADD ${INST_SMP_SENT}`, `PAT_UPD ${P_ID}`, `PAT_STAT ${P_ID}`];
}

/** The facts of a file that will never arrive. Each goes into the first later file that needs it and has nothing newer. */
export class LostFacts {
  private readonly left = new Map<string | undefined, Buffer>();

  constructor(items: Iterable<FmlItem>) {
    for (const { statement, bytes } of items) if (statement && keyOf(statement)) this.left.set(keyOf(statement), bytes);
  }

  get isEmpty(): boolean {
    return this.left.size === 0;
  }

  /** The next file's content with what it needs right before its request, if it needs anything. */
  addTo(items: Iterable<FmlItem>): Buffer | undefined {
    const parts: Buffer[] = [];
    let isChanged = false;
    for (const { statement, bytes } of items) {
      for (const key of statement ? needsOf(statement) : []) {
        const needed = this.left.get(key);
        if (needed) parts.push(needed);
        isChanged = this.left.delete(key) || isChanged;
      }
      if (statement) this.left.delete(keyOf(statement));
      parts.push(bytes);
    }
    return isChanged
      ? Buffer.from(
          parts.map((part) => `${part.toString('latin1').replace(/^\s+|[ \r\n]+$/g, '')}\n`).join(''),
          'latin1',
        )
      : undefined;
  }
}
