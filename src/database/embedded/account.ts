import { spawnSync } from 'node:child_process';
import { lchownSync, lstatSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Failure } from '../../common/failure';

/** The user that Postgres runs as when the gateway is root, which Postgres refuses to be. */
export interface Account {
  uid: number;
  gid: number;
}

/** `nobody` comes last, because other services may share it. */
const USERS = ['emdis-bridge', 'postgres', 'nobody'];

function lookUp(user: string): Account | undefined {
  const [uid, gid] = ['-u', '-g'].map((flag) => Number(spawnSync('id', [flag, user], { encoding: 'utf8' }).stdout));
  return uid && gid ? { uid, gid } : undefined;
}

/** Nothing, unless we are root. An existing database keeps its owner. */
export function accountFor(home: string): Account | undefined {
  if (process.getuid?.() !== 0) return undefined;
  const owner = statSync(home, { throwIfNoEntry: false });
  if (owner?.uid) return { uid: owner.uid, gid: owner.gid };
  for (const user of USERS) {
    const account = lookUp(user);
    if (account) return account;
  }
  const remedy = `Add one of the users ${USERS.join(', ')}, or run the gateway as another user.`;
  throw new Failure('EMBEDDED_POSTGRES_FAILED', `Postgres does not run as root. ${remedy}`);
}

/** Hands over a folder that root made or restored. Its top goes last, so that an interrupted handover is repeated. */
export function handOver(path: string, account: Account): void {
  if (lstatSync(path).isDirectory()) for (const name of readdirSync(path)) handOver(join(path, name), account);
  lchownSync(path, account.uid, account.gid);
}

export function canEnter(folder: string, account: Account | undefined): boolean {
  return !account || spawnSync('/bin/sh', ['-c', 'test -x "$0"', folder], { ...account, env: {} }).status === 0;
}
