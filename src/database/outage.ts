/**
 * Whether a failure says that this process cannot use the database for now. Work then stays as it is, and nothing is
 * held: a replica that lacks a key, as during a rotation, leaves the work to one that has it.
 */
export function isStoreOutage(code: string | undefined): boolean {
  return code === 'DATABASE_DOWN' || code === 'ENCRYPTION_KEY_MISSING';
}
