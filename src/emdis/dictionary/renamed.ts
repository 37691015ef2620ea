const OLDER_NAMES: Readonly<Record<string, string>> = {
  D_CMV: 'D_ANTI_CMV',
  D_CMV_DATE: 'D_ANTI_CMV_DATE',
  D_HIV: 'D_ANTI_HIV_12',
  D_TPHA: 'D_SYPHILIS',
  CB_SAMPLE_TYPE: 'CB_CT_SMPL_TYPE',
  CB_MAT_CMV: 'CB_MAT_ANTI_CMV',
};
const CANONICAL = new Map(Object.entries(OLDER_NAMES));

/** A renamed field is known everywhere in the gateway by its newer name. */
export function canonicalName(name: string): string {
  return CANONICAL.get(name) ?? name;
}
