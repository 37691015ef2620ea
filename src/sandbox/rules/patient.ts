import { z } from 'zod';
import * as codes from './codes';
import { fullHla } from './hla';
import { between, block, country, date, each, oneOf, type Shape, upTo, wmdaId } from './scalars';
import type { Version } from './versions';

export const mic = block({}, each('a b', z.string()));

/** What the Patient API and the embedded block share. */
export const PATIENT_FACTS: Shape = {
  idm: block({}, { cmvStatus: oneOf('P G M B H O N') }),
  dateOfBirth: date,
  diagnosis: block({}, { diagnosisCode: codes.diagnosisCode, diagnosisText: z.string(), diagnosisDate: date }),
  diseasePhase: codes.diseasePhase,
  ethnicity: codes.ethnicity,
  poolCountryCode: country,
  abo: codes.abo,
  rhesus: codes.positiveOrNegative,
  weight: between(1, 999),
  sex: codes.sex,
};

const dateInParts = z
  .strictObject({ year: between(1000, 9999), month: between(1, 12).nullish(), day: between(1, 31).nullish() })
  .refine(({ month, day }) => !day || month, 'has a day without a month');

const BY_PROFILE: Record<Version['profile'], Shape> = {
  v2: {
    mic,
    dateOfBirth: z.union([date, z.string().regex(/^\d{4}$/), dateInParts], 'is not a date, a year or its parts'),
  },
  'v2-early': { mic: z.string() },
  v1: { mic },
};

export const patientReference = block({ wmdaId });

export function patientBlock({ profile, patientId }: Version): z.ZodType {
  return block(
    { wmdaId, [patientId]: upTo(17).min(5), hla: fullHla },
    {
      ...PATIENT_FACTS,
      ...BY_PROFILE[profile],
      ...each('firstName lastName', upTo(50)),
      emdisPatientId: upTo(17).regex(/^[A-Za-z]{2}./, 'is not a hub code and an id'),
    },
  );
}
