/** The blocks of WMDA's messages, under their usual names. A profile can spell any of them otherwise. */

/** YYYY-MM-DD, or a time of that day. */
export type Day = string;

interface Typing {
  field1: string;
  field2: string;
}

type Locus = 'a' | 'b' | 'c' | 'drb1' | 'drb3' | 'drb4' | 'drb5' | 'dqa1' | 'dqb1' | 'dpa1' | 'dpb1';
export type Hla = Record<Locus, { dna: Typing; serology: Typing }>;
export type Resolutions = Record<Locus, string>;

export interface Markers {
  antiCmvStatus: string;
  antiCmvDate: Day;
  cmvNatStatus: string;
  cmvNatDate: Day;
  hepatitisBSurfaceAntigenStatus: string;
  antiHepatitisBCoreStatus: string;
  antiHepatitisBSurfaceAntigenStatus: string;
  hepatitisBNatStatus: string;
  antiHepatitisCStatus: string;
  hepatitisCNatStatus: string;
  antiHepatitisEStatus: string;
  hepatitisENatStatus: string;
  antiHiv12Status: string;
  hiv1NatStatus: string;
  hivP24Status: string;
  antiHtlvStatus: string;
  syphilisStatus: string;
  westNileVirusNatStatus: string;
  antiChagasStatus: string;
  chagasNatStatus: string;
  antiEbvStatus: string;
  antiToxoplasmosisStatus: string;
  parvoB19NatStatus: string;
  alanineAminotransferaseStatus: number;
}

export const KIR_GENES = [
  ...(['2Dl1', '2Dl2', '2Dl3', '2Dl4', '2Dl5a', '2Dl5b', '2Dp1', '2Ds1', '2Ds2', '2Ds3', '2Ds4', '2Ds5'] as const),
  ...(['3Dl1', '3Dl2', '3Dl3', '3Dp1', '3Ds1'] as const),
];
type Kir = Record<`kir${(typeof KIR_GENES)[number]}Status` | 'kirGlStringUri', string>;

export interface BloodGroup {
  abo: string;
  rhesus: string;
}

/** What an IDM result and a donor block both can say about the donor's body. */
export interface Body extends BloodGroup {
  ccr5: string;
  weight: number;
  height: number;
  transfusionsCount: number;
  pregnanciesCount: number;
}

type BirthDate = Day | { year: number; month: number; day: number };

export interface Patient extends BloodGroup {
  wmdaId: number;
  patientId: string;
  emdisPatientId: string;
  hla: Hla;
  idm: { cmvStatus: string };
  dateOfBirth: BirthDate;
  diagnosis: { diagnosisCode: string; diagnosisText: string; diagnosisDate: Day };
  diseasePhase: string;
  ethnicity: string;
  poolCountryCode: string;
  weight: number;
  sex: string;
  firstName: string;
  lastName: string;
}

/** An adult donor or a cord unit. A message without a whole block has only the first two fields. */
export interface Donor extends Body {
  donorType: 'adult' | 'cbu' | 'adcu';
  donorId: string;
  grid: string;
  cordId: string;
  donorRegistryIon: number;
  cbbIon: number;
  dateOfBirth: BirthDate;
  dateCollected: Day;
  status: string;
  statusEndDate: Day;
  statusReason: string;
  reservedPatientWmdaId: number;
  reservedPatientId: string;
  hla: Hla;
  idm: Markers;
  kir: Kir;
  sex: string;
  ethnicity: string;
  marrowDonationsCount: number;
  pbscDonationsCount: number;
  collectionType: string;
  donorAttribute: string;
  lastContactDate: Day;
  lastMedicalCheckupDate: Day;
}

/** A row of a search's results, which says more about a cord unit. */
export interface SearchRow extends Donor {
  volume: number;
  volumeFrozen: number;
  tncCount: number;
  tncFrozenCount: number;
  cd34Count: number;
  cd34FrozenCount: number;
  cfuFrozenCount: number;
  processingMethod: string;
  ctCompletionDate: Day;
  dnaSamplesAvailable: boolean;
}

export interface Contact {
  name: string;
  phone: string;
  fax: string;
  email: string;
}

export interface Institution {
  organisationId: string;
  organisation: Contact & Record<'addressLine1' | 'addressLine2' | 'postalCode' | 'city' | 'country' | 'type', string>;
  contactPerson: Contact;
}

export interface Attachment {
  attachmentGuid: string;
  attachmentDescription: string;
  fileName: string;
}

/** Every path into a block, as in `hla.a.dna.field1`. */
export type PathsOf<Block> = Block extends readonly unknown[] | string | number | boolean | bigint
  ? never
  : { [Key in keyof Block & string]: Key | `${Key}.${PathsOf<Block[Key]>}` }[keyof Block & string];
