import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode } from '../../common/error-code';
import { Failure } from '../../common/failure';

export const REF_CODE = 'DEMO-0001';

/** Its ids differ from those in `examples`, which stay free for the user to send. */
export const REQUEST = `\
NEW_ADD: HUB_SND = "XA", HUB_RCV = "XB", INST_ID = "XADEMO", INST_TYPE = "FIN", ADDR_1 = "Demo Registry",
  ADDR_2 = "Musterweg 5", ZIP = "89081", CITY = "Ulm", COUNTRY = "DE", PHONE = "+49-731-000000";
PAT_UPD: HUB_SND = "XA", HUB_RCV = "XB", P_ID = "XADEMO1", P_FNAME = "Demo", P_LNAME = "Patient",
  P_BIRTH_DATE = "19750314", P_SEX = "M", P_DIAG = "ALL", HLA_NOM_VER = "3", P_DNA_A1 = "02:01", P_DNA_A2 = "03:01",
  P_DNA_B1 = "07:02", P_DNA_B2 = "44:02", P_DRB11 = "04:01", P_DRB12 = "15:01";
TYP_REQ: HUB_SND = "XA", HUB_RCV = "XB", P_ID = "XADEMO1", D_ID = "XB1001", D_GRID = "9992000000000100128",
  REQ_DATE = "20270104", REF_CODE = "${REF_CODE}", RESOLUT = "HH-H-------", INST_PAY = "XADEMO", URGENT = "N";
`;

/** Plays hub XA for the demo. It touches no file but its own request and what the demo itself has caused. */
export class DemoHub {
  readonly outbox: string;
  readonly inbox: string;
  private readonly earlier: Set<string>;

  constructor(spool: string) {
    this.outbox = join(spool, 'to_XB');
    this.inbox = join(spool, 'from_XB');
    try {
      for (const folder of [this.outbox, this.inbox]) mkdirSync(folder, { recursive: true });
    } catch (error) {
      throw new Failure('SPOOL_UNUSABLE', `Cannot use ${spool} (${errorCode(error)}). Set another BRIDGE_SPOOL_DIR.`);
    }
    this.earlier = new Set(readdirSync(this.inbox));
  }

  send(): void {
    const path = join(this.outbox, 'emdis-bridge-demo.msg');
    writeFileSync(`${path}.part`, REQUEST);
    renameSync(`${path}.part`, path);
  }

  /** Reads and removes the file that has all these texts, once it is there. */
  collect(...marks: string[]): string | undefined {
    for (const name of readdirSync(this.inbox)) {
      if (!name.endsWith('.msg') || this.earlier.has(name)) continue;
      const path = join(this.inbox, name);
      const text = readUnlessGone(path);
      if (!text || !marks.every((mark) => text.includes(mark))) continue;
      rmSync(path, { force: true });
      return text;
    }
    return undefined;
  }
}

function readUnlessGone(path: string): string | undefined {
  try {
    return readFileSync(path, 'latin1');
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return undefined;
    throw error;
  }
}
