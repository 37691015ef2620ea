import type { Body } from '../json';
import { REQUIRED_LOCI } from '../rules/hla';
import { words } from '../rules/scalars';

/** Every donor outside the pool has this typing. A DRB1*03 and a DRB1*15 bring one DRB3, one DRB5 and no DRB4. */
const ALLELES: Record<string, string> = {
  a: '01:01 03:01',
  b: '08:01 07:02',
  c: '07:01 07:02',
  drb1: '03:01 15:01',
  drb3: '01:01',
  drb4: 'NNNN',
  drb5: '01:01',
  dqa1: '05:01 01:02',
  dqb1: '02:01 06:02',
  dpa1: '01:03 02:01',
  dpb1: '04:01 01:01',
};

export function hlaOf(loci: string[]): Body {
  // A third value across these loci would be a soft fail.
  const crowded = loci.includes('drb3') && loci.includes('drb5');
  const typed = loci.filter((locus) => !(crowded && locus === 'drb4'));
  return Object.fromEntries(
    typed.map((locus) => {
      const [field1, field2] = words(ALLELES[locus] ?? '');
      return [locus, { dna: { field1, ...(field2 && { field2 }) } }];
    }),
  );
}

export const BASIC_HLA = hlaOf(words(REQUIRED_LOCI));
export const BLOOD_GROUP = { abo: 'O', rhesus: 'P' };

const RESULTS: Record<string, Body> = {
  cmv: { antiCmvStatus: 'N' },
  toxoplasmosis: { antiToxoplasmosisStatus: 'N' },
  ebv: { antiEbvStatus: 'G' },
  hiv: { antiHiv12Status: 'N' },
  hivP24: { hivP24Status: 'N' },
  hbsAg: { hepatitisBSurfaceAntigenStatus: 'N' },
  antiHbs: { antiHepatitisBSurfaceAntigenStatus: 'P' },
  antiHbc: { antiHepatitisBCoreStatus: 'N' },
  antiHcv: { antiHepatitisCStatus: 'N' },
  syphilis: { syphilisStatus: 'N' },
  alt: { alanineAminotransferaseStatus: 21 },
  antiHtlv: { antiHtlvStatus: 'N' },
};

/** What is `known` of the donor stays as it is. */
export function idmOf(markers: string[], known: Body = {}): Body {
  const results = markers.flatMap((marker) => Object.entries(RESULTS[marker] ?? {}));
  return Object.fromEntries(results.map(([name, usual]) => [name, known[name] ?? usual]));
}

function onePagePdf(line: string): Buffer {
  const drawing = `BT /F1 14 Tf 72 760 Td (${line}) Tj ET`;
  const font = '/Resources<</Font<</F1<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>';
  const objects = [
    '<</Type/Catalog/Pages 2 0 R>>',
    '<</Type/Pages/Kids[3 0 R]/Count 1>>',
    `<</Type/Page/Parent 2 0 R/MediaBox[0 0 595 842]/Contents 4 0 R${font}>>`,
    `<</Length ${drawing.length}>>\nstream\n${drawing}\nendstream`,
  ];
  let [body, index] = ['%PDF-1.4\n', 'xref\n0 5\n0000000000 65535 f \n'];
  for (const [at, object] of objects.entries()) {
    index += `${String(body.length).padStart(10, '0')} 00000 n \n`;
    body += `${at + 1} 0 obj\n${object}\nendobj\n`;
  }
  return Buffer.from(`${body}${index}trailer\n<</Size 5/Root 1 0 R>>\nstartxref\n${body.length}\n%%EOF\n`);
}

export const CORD_REPORT = onePagePdf('A made-up cord blood unit report from the sandbox.');
