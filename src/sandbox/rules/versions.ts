import type { Profile } from '../options';

/** What differs between the editions of WMDA's pages by name or limit alone. */
export interface Version {
  profile: Profile;
  prefix: string;
  patientId: string;
  reservedPatientId: string;
  /** The id's name in a cord block; v1 has no such block. */
  cordId?: string;
  cordIdLength: number;
  arrivalSampleType: string;
  /** The `responseType` of a message that earned no remarks. */
  success?: string;
}

export const VERSIONS: Record<Profile, Version> = {
  v2: {
    profile: 'v2',
    prefix: 'api/v2',
    patientId: 'patientId',
    reservedPatientId: 'reservedPatientId',
    cordId: 'cordId',
    cordIdLength: 25,
    arrivalSampleType: 'SampleType',
    success: 'Success',
  },
  'v2-early': {
    profile: 'v2-early',
    prefix: 'api/v2',
    patientId: 'connectPatientId',
    reservedPatientId: 'reservedPatientConnectId',
    cordId: 'cbuId',
    cordIdLength: 25,
    arrivalSampleType: 'SampleType',
  },
  v1: {
    profile: 'v1',
    prefix: 'api/v1',
    patientId: 'patientId',
    reservedPatientId: 'reservedPatientId',
    cordIdLength: 17,
    arrivalSampleType: 'ctSampleType',
  },
};
