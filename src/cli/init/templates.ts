import { join } from 'node:path';
import { gridCheckDigits } from '../../emdis';
import { settingsForSandbox } from '../../sandbox';
import type { Answers, Registry } from './answers';

/** The files of a new set-up. None of them accepts a term or guesses an id on the registry's behalf. */

export interface SetUp extends Answers {
  /** Both are absolute. */
  dir: string;
  spool: string;
  port: number;
  /** Who is to run the service. */
  user: string;
}

export const localYaml = ({
  hubCode,
  ion,
}: Registry): string => `# Your own registry. docs/reference/mappings.md has every key.
hubCode: ${hubCode}
ion: ${ion}

# True accepts WMDA's legal terms, so that the Patient API may hold your patient ids. That is your registry's decision.
legalTerms: false

# Partners name your donors by GRID, and the gateway learns the D_IDs from your inventory. It can derive them instead,
# if each is the hub code plus the GRID's middle 13 characters. After an import, \`doctor\` says whether a rule fits.
# donorIdFromGrid: as-is
`;

export const partnerYaml = ({ hubCode, ion }: Registry): string => `hubCode: ${hubCode}
ion: ${ion}

# The hub writes to to_${hubCode} and reads from from_${hubCode}. The other transports are http, adapter and ecs.
transport: spool

# When you take over from ECS, go on from its last file number.
# firstSpoolNumber: 1

# New requests of these types stay with the old ECS. docs/switch-over.md has the steps.
# keepOnEmdis: [typing, sample, idm, reservation, workup, search]
`;

const quoted = (path: string): string => (/\s/.test(path) ? `"${path}"` : path);

function wmdaLines({ dir, local, sandboxPort }: SetUp): string {
  if (sandboxPort === undefined)
    return `# WMDA gives you these. Put the client secret into the file that is named, and take the # off its line.
WMDA_TOKEN_URL=
WMDA_CLIENT_ID=
# WMDA_CLIENT_SECRET_FILE=${quoted(join(dir, 'secrets/wmda-client-secret'))}
# WMDA_CLIENT_SECRET_EXPIRES=2027-12-31
WMDA_CONNECT_URL=
WMDA_CONNECT_RESOURCE=
WMDA_SEARCH_URL=
WMDA_SEARCH_RESOURCE=`;
  const settings = { ...settingsForSandbox(sandboxPort, local.ion), BRIDGE_POLL_MS: '1000' };
  return [
    '# This set-up talks to the sandbox, and its database fills with made-up ids. For WMDA, make another set-up.',
    ...Object.entries(settings).map((pair) => pair.join('=')),
  ].join('\n');
}

export function settingsFile(setUp: SetUp): string {
  const path = (name: string): string => quoted(join(setUp.dir, name));
  return `# Every command reads this file, given by --config or BRIDGE_CONFIG. docs/reference/settings.md has every setting.
BRIDGE_MAPPINGS_DIR=${path('mappings')}
BRIDGE_SPOOL_DIR=${quoted(setUp.spool)}
PORT=${setUp.port}

# The gateway runs a Postgres of its own in this folder. To use your own server, put its URL into the file that is
# named, and take the # off its line, before the first start.
BRIDGE_DATA_DIR=${path('data')}
# DATABASE_URL_FILE=${path('secrets/database-url')}

# The token opens the console and the API. Keep a copy of the key, since the data cannot be read without it.
BRIDGE_API_TOKEN_FILE=${path('secrets/api-token')}
BRIDGE_ENCRYPTION_KEY_FILE=${path('secrets/encryption-key')}

${wmdaLines(setUp)}

# A webhook or a mail server that is told when something needs attention.
# BRIDGE_NOTIFY_URL=smtp://mail.example.org
# BRIDGE_NOTIFY_TO=it@example.org
`;
}

export function systemdUnit({ dir, spool, user }: SetUp): string {
  const words = (...paths: string[]): string => paths.map((path) => quoted(path).replaceAll('%', '%%')).join(' ');
  return `[Unit]
Description=Gateway between EMDIS and Match-Connect
Wants=network-online.target
After=network-online.target postgresql.service
RequiresMountsFor=${words(spool)}

[Service]
ExecStart=${words(process.execPath, join(__dirname, '../main.js'), 'serve', '--config', join(dir, 'bridge.env'))}
User=${user}
Restart=always
RestartSec=5
# Only the gateway gets SIGTERM, so that an embedded Postgres outlasts the drain.
KillMode=mixed
TimeoutStopSec=160
ProtectSystem=strict
# Add any other folder that the gateway writes, such as the old ECS's.
ReadWritePaths=${words(spool, join(dir, 'data'))}
PrivateTmp=true
NoNewPrivileges=true

[Install]
WantedBy=multi-user.target
`;
}

/** A made-up payer, patient and typing request, which the sandbox's partner answers. */
export function firstRequest({ hubCode: own }: Registry, partner: Registry): string {
  const between = `HUB_SND = "${own}", HUB_RCV = "${partner.hubCode}"`;
  const grid = `${partner.ion}0000000004711`;
  const today = new Date().toISOString().slice(0, 10).replaceAll('-', '');
  return `NEW_ADD: ${between}, INST_ID = "${own}FIN1", INST_TYPE = "FIN", ADDR_1 = "Example Accounts",
  ZIP = "1000", CITY = "Example", COUNTRY = "NL", PERSON = "Accounts desk", PHONE = "+31-71-0000000";
PAT_UPD: ${between}, P_ID = "${own}TEST1", P_FNAME = "Test", P_LNAME = "Patient",
  P_BIRTH_DATE = "19700101", P_SEX = "F", P_DIAG = "AML", HLA_NOM_VER = "3", P_DNA_A1 = "01:01", P_DNA_A2 = "24:02",
  P_DNA_B1 = "08:01", P_DNA_B2 = "07:02", P_DRB11 = "03:01", P_DRB12 = "15:01";
TYP_REQ: ${between}, P_ID = "${own}TEST1", D_ID = "${partner.hubCode}4711", D_GRID = "${grid}${gridCheckDigits(grid)}",
  REQ_DATE = "${today}", REF_CODE = "${own}-FIRST", RESOLUT = "HHHH-------", INST_PAY = "${own}FIN1",
  URGENT = "N", ACK_ID = "FIRST";
`;
}
