import { isCode } from '../common/codes';
import { errorCode } from '../common/error-code';
import { Failure } from '../common/failure';

/**
 * The SQLSTATEs that blame the server, the connection or the set-up, and not the statement's values. The last five are a
 * missing right, table or schema, and prepared statements that a pooler has mixed up.
 */
const SERVER_TROUBLE = /^(08|53|57|58|72|F0|25P03|25P04|25006|28|3D|42501|42P01|3F|26|42P05)/;

/** A deadlock, a serialisation failure or a lock that was not to be had. The connection stays sound. */
const CONTENTION = /^(40|55P03|55006)/;

export const READ_ONLY = '25006';

/** Unset if it was not Postgres that answered. */
function sqlStateOf(error: unknown): string | undefined {
  return error instanceof Error && 'severity' in error ? errorCode(error) : undefined;
}

export const breaksConnection = (error: unknown): boolean => SERVER_TROUBLE.test(sqlStateOf(error) ?? '08');

export function outage(error: unknown): Failure {
  const code = errorCode(error) ?? 'no answer';
  return new Failure('DATABASE_DOWN', `Postgres cannot be used (${code === READ_ONLY ? 'it is read-only' : code}).`);
}

/** An error that may pass becomes a failure that says so. Any other stays as it is. */
export function ifContention(error: unknown): unknown {
  const state = sqlStateOf(error) ?? '';
  return CONTENTION.test(state) ? new Failure('DATABASE_BUSY', `Another session is in the way (${state}).`) : error;
}

/**
 * Whether a failure says that this process cannot use the database for now. Work then stays as it is, and nothing is
 * held: a replica that lacks a key, as during a rotation, leaves the work to one that has it.
 */
export function isStoreOutage(code: string | undefined): boolean {
  return isCode(code, 'DATABASE_DOWN', 'DATABASE_BUSY', 'ENCRYPTION_KEY_MISSING');
}
