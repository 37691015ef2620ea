import type { Elements, InventoryHeader, InventoryRecord } from '../../src/inventory-xml/record';

/** A donor and a cord unit with every element of the schema, in its order, and the XML that holds them. */

const words = (text: string): Elements => Object.fromEntries(text.split(/\s+/).map((pair) => pair.split('=')));
const two = (FIELD1: string, FIELD2: string) => ({ FIELD1, FIELD2 });

export function gridOf(serial: number, ion = 9991): string {
  const body = `${ion}${String(serial).padStart(13, '0')}`;
  const sum = [...body].reduce((carry, character) => ((carry + parseInt(character, 36)) * 2) % 37, 0);
  return body + String((38 - sum) % 37).padStart(2, '0');
}

const HLA = {
  A: { SER: two('1', '2'), DNA: two('01:01:01G', '02:ABCD') },
  B: { SER: two('7', '8'), DNA: two('07:02', '08:01') },
  C: { SER: two('7', ''), DNA: two('07:01', '07:02') },
  DRB1: { SER: two('15', '17'), DNA: two('15:01', '03:01') },
  DRB3: { DNA: two('01:01', 'NNNN') },
  DRB4: { DNA: two('01:03', 'NNNN') },
  DRB5: { DNA: two('01:01', '02:02') },
  DQA1: { DNA: two('01:02', '05:01') },
  DQB1: { SER: two('6', '2'), DNA: two('06:02', '02:01') },
  DPA1: { DNA: two('01:03', '02:01') },
  DPB1: { DNA: two('04:01', '02:XX') },
};

const KIR = words(`KIR2DL1=POS KIR2DL2=NEG KIR2DL3=POS KIR2DL4=POS KIR2DL5A=NEG KIR2DL5B=NEG KIR2DS1=POS KIR2DS2=NEG
  KIR2DS3=NEG KIR2DS4=POS KIR2DS5=NEG KIR2DP1=POS KIR3DL1=POS KIR3DL2=POS KIR3DL3=POS KIR3DS1=NEG KIR3DP1=POS KIR_GL=`);

const IDM = words(`CMV=G CMV_NAT=N CMV_DATE=2024-03-05 HBS_AG=N ANTI_HBC=N ANTI_HBS=P ANTI_HCV=N ANTI_HIV_12=N
  HIV_1_NAT=N HIV_P24=N HCV_NAT=N ANTI_HTLV=N SYPHILIS=N WNV=N CHAGAS=N EBV=P TOXO=O HBV_NAT=N PB19_NAT=N ALT=21`);

const common = (born: string): Elements => ({
  ...words(`ATTR=007 BIRTH_DATE=${born} SEX=F ABO=AB RHESUS=N ETHN=CAEU CCR5=DW`),
  HLA,
  KIR,
  IDM,
  ...words('RSV_PAT=XB0042 STATUS=RS STAT_END_DATE=2031-01-31'),
});

export function headerOf(CONTENT_TYPE: 'D' | 'C', more: InventoryHeader = {}): InventoryHeader {
  return {
    CREATION_TIME: '2026-03-01T06:30:00Z',
    LISTING_ORGANIZATION: '9991',
    POOL: '9991',
    CONTENT_TYPE,
    UPDATE_MODE: 'FULL',
    SNAPSHOT_TIME: '2026-03-01T06:00:00Z',
    SCHEMA_VERSION: '2.3',
    ...more,
  };
}

export const FILLED_DONOR: InventoryRecord = {
  kind: 'donor',
  schemaVersion: '2.3',
  header: headerOf('D'),
  elements: {
    ...common('1990-06-28'),
    ...words(`ID=XA0201 GRID=${gridOf(201)} STAT_REASON=OT CONTACT_DATE=2025-11-02 CHECKUP_DATE=2025-10-01 WEIGHT=68
      HEIGHT=171 NMBR_TRANS=0 NMBR_PREG=2 NMBR_MARR=0 NMBR_PBSC=1 COLL_TYPE=B`),
  },
};

export const FILLED_CORD: InventoryRecord = {
  kind: 'cord',
  schemaVersion: '2.1',
  header: headerOf('C', { SCHEMA_VERSION: '2.1' }),
  elements: {
    ID: 'XACB0077',
    GRID: gridOf(77),
    ...common('2015-04-09'),
    ...words(`STAT_REASON=OT LOCAL_ID=0077 BAG_ID=B&0077 BANK_MANUF_ID=XACBB1 BANK_DISTRIB_ID=XACBB2
      COLL_DATE=2015-04-10 PROC_DATE=2015-04-11 PROC_METH=HES PROC_METH_TYPE=SPX FREEZE_DATE=2015-04-12 FREEZE_METH=C
      PROD_MOD=PRR BAG_TYPE=80/20 BAGS=1 BACT_CULT=N FUNG_CULT=N HEMO_STATUS=DN VOL=110 VOL_FRZN=25 TNC=180.5E7
      TNC_FRZN=150.0E7 RED_BC_FRZN=12.0E7 MNC_FRZN=60.1E7 CD34PC=6.2E6 CD34PC_FRZN=5.10E6 CFU_FRZN=14.0E5 VIABILITY=96
      VIABILITY_DATE=2015-04-11 VIABILITY_CELLS=CD34PC VIABILITY_METHOD=7A ATT_SEG=3 DNA_SMPL=true OTH_SMPL=false
      CT_COMPLETE_DATE=2016-01-20 CT_SMPL_TYPE=AS AL_RED_BC=2 AL_SER=1 SER_QUANT=1.0 AL_PLA=4 PLA_QUANT=6.5`),
    MAT: { ID: 'M0077', ID_BANK: '00770', HLA, IDM, ...words('AL_SER=2 SER_QUANT=3.0 AL_PLA=1 PLA_QUANT=1.5') },
  },
};

export function elementsXml(elements: Elements): string {
  const inner = (value: string | Elements) =>
    typeof value === 'string' ? value.replaceAll('&', '&amp;').replaceAll('<', '&lt;') : elementsXml(value);
  return Object.entries(elements)
    .flatMap(([name, values]) => [values].flat().map((value) => `<${name}>${inner(value)}</${name}>`))
    .join('');
}

/** A file with one record on each line, from line 4 on. A string stands as it is. */
export function inventoryXml({ CREATION_TIME, ...header }: InventoryHeader, records: (Elements | string)[]): string {
  const name = header.CONTENT_TYPE === 'C' ? 'CBU' : 'DONOR';
  const attributes = (fields: InventoryHeader) =>
    Object.entries(fields).reduce((all, [key, value]) => (value ? `${all} ${key}="${value}"` : all), '');
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<INVENTORIES${attributes({ CREATION_TIME })}>`,
    `<INVENTORY${attributes(header)}>`,
    ...records.map((record) => (typeof record === 'string' ? record : elementsXml({ [name]: record }))),
    '</INVENTORY>',
    '</INVENTORIES>',
    '',
  ].join('\n');
}
