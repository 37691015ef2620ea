import type { ErrorCode } from '../../common/codes';
import { ADAPTER } from './adapter';
import { API } from './api';
import { ATTACHMENTS } from './attachments';
import { ECS_NODE } from './ecs-node';
import type { Entries, Remedy } from './entry';
import { HISTORY } from './history';
import { INVENTORY } from './inventory';
import { MAIL } from './mail';
import { PROTECTION } from './protection';
import { READING } from './reading';
import { REQUESTS } from './requests';
import { SERVICE } from './service';
import { SPOOL } from './spool';
import { UPLOAD } from './upload';
import { WAITS } from './waits';
import { WMDA } from './wmda';

export type { Remedy } from './entry';

const TABLES = {
  'The service': SERVICE,
  'The spool': SPOOL,
  'The adapter command': ADAPTER,
  'The numbers of ECS mail': ECS_NODE,
  'Mail servers and single mails': MAIL,
  'Reading a message': READING,
  'Waiting for a fact': WAITS,
  'Requests and their answers': REQUESTS,
  'Calls to WMDA': WMDA,
  Attachments: ATTACHMENTS,
  'The DIFF upload': UPLOAD,
  'The inventory import': INVENTORY,
  'The import of history': HISTORY,
  'Data protection': PROTECTION,
  'The API and commands': API,
};

type KeysOfEach<Table> = Table extends unknown ? keyof Table : never;
type None<Codes extends never> = Codes;

/** Fails to compile, and names the code, when one has no remedy. */
export type WithoutRemedy = None<Exclude<ErrorCode, KeysOfEach<(typeof TABLES)[keyof typeof TABLES]>>>;

/** By the heading that each has in docs/reference/runbook.md. */
export const AREAS: Record<string, Entries> = TABLES;

const ENTRIES = new Map(Object.values(AREAS).flatMap((entries) => Object.entries(entries)));

export function remedyFor(code: string): Remedy | undefined {
  const entry = ENTRIES.get(code);
  return entry && { meaning: entry[0], remedy: entry[1] };
}
