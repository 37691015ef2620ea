/** The `code` of a system or Postgres error. Node's own errors can fail `instanceof Error` inside a VM context. */
export function errorCode(error: unknown): string | undefined {
  const code = typeof error === 'object' && error !== null && 'code' in error ? error.code : undefined;
  return typeof code === 'string' ? code : undefined;
}
