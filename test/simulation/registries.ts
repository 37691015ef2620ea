/** The registries that take part, and the mapping files that describe them to each gateway. */

export interface Registry {
  code: string;
  ion: number;
  /** Its hub works through a real gateway. The others are model partners. */
  hasGateway?: boolean;
  /** `keepOnEmdis` before and after the move. A partner with this also sends on EMDIS when it likes. */
  kept?: [before: string[], after: string[]];
  matchLists?: boolean;
}

export const HUB: Registry = { code: 'XA', ion: 9991, hasGateway: true };
export const XB: Registry = { code: 'XB', ion: 9992 };
export const XC: Registry = {
  code: 'XC',
  ion: 9993,
  kept: [
    ['idm', 'workup'],
    ['sample', 'workup'],
  ],
};
export const XD: Registry = { code: 'XD', ion: 9994, kept: [['search', 'typing'], []], matchLists: true };
export const XE: Registry = { code: 'XE', ion: 9995, matchLists: true };
/** The second gateway's hub. Its `donorIdFromGrid` fits none of its donors. */
export const XG: Registry = { code: 'XG', ion: 9996, hasGateway: true };

export const REGISTRIES = [HUB, XB, XC, XD, XE, XG];

export function partnersOf(hub: Registry): Registry[] {
  return hub === HUB ? REGISTRIES.filter((one) => one !== HUB) : [HUB];
}

export function mappingFiles(hub: Registry, moved: boolean): Record<string, string> {
  const rule = hub === XG ? 'donorIdFromGrid: strip-zeros\n' : '';
  const files: Record<string, string> = {
    'local.yaml': `hubCode: ${hub.code}\nion: ${hub.ion}\nlegalTerms: true\n${rule}`,
  };
  for (const { code, ion, kept, matchLists = false } of partnersOf(hub)) {
    files[`partners/${code}.yaml`] = [
      `hubCode: ${code}`,
      `ion: ${ion}`,
      `keepOnEmdis: [${kept?.[moved ? 1 : 0].join(', ') ?? ''}]`,
      `matchLists: ${matchLists}`,
      'cordReportEmail: reports@registry.example',
      "cordReportFax: '+31-71-0000001'\n",
    ].join('\n');
  }
  return files;
}
