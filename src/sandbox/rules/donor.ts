import { z } from 'zod';
import * as codes from './codes';
import { fullHla, v1DonorHla } from './hla';
import { mic } from './patient';
import { between, block, count, date, each, filled, ion, oneOf, type Shape, upTo, wmdaId } from './scalars';
import type { Version } from './versions';

const PLAIN_RESULTS = `cmvNatStatus hepatitisBSurfaceAntigenStatus antiHepatitisBCoreStatus
  antiHepatitisBSurfaceAntigenStatus hepatitisBNatStatus antiHepatitisCStatus hepatitisCNatStatus antiHepatitisEStatus
  hepatitisENatStatus antiHiv12Status hiv1NatStatus hivP24Status antiHtlvStatus syphilisStatus westNileVirusNatStatus
  chagasNatStatus antiChagasStatus parvoB19NatStatus`;

export const idm = block(
  {},
  {
    ...each(PLAIN_RESULTS, oneOf('P N Q')),
    ...each('antiCmvStatus antiEbvStatus antiToxoplasmosisStatus', oneOf('P G M B H O N Q')),
    ...each('antiCmvDate cmvNatDate', date),
    alanineAminotransferaseStatus: between(0, 999),
  },
);

const KIR_GENES = '2Dl1 2Dl2 2Dl3 2Dl4 2Dl5a 2Dl5b 2Dp1 2Ds1 2Ds2 2Ds3 2Ds4 2Ds5 3Dl1 3Dl2 3Dl3 3Dp1 3Ds1';
const kir = block(
  {},
  { ...each(KIR_GENES.replace(/\S+/g, 'kir$&Status'), codes.positiveOrNegative), kirGlStringUri: upTo(255) },
);

const grid = z.string().length(19, 'is not a GRID of 19 characters');

export const BLOOD_GROUP: Shape = { abo: codes.abo, rhesus: codes.positiveOrNegative };

export function donorReference({ cordIdLength }: Version): z.ZodType {
  const ids = {
    adult: grid,
    adcu: z.string().length(13, 'is not an adcuId of 13 characters'),
    cbu: filled(cordIdLength),
  };
  const kind = (type: keyof typeof ids): z.ZodObject =>
    z.strictObject({ donorType: z.literal(type), donorId: ids[type] });
  return z.discriminatedUnion('donorType', [kind('adult'), kind('adcu'), kind('cbu')]);
}

function availability({ profile, reservedPatientId }: Version): Shape {
  return {
    [reservedPatientId]: z.string(),
    ...(profile !== 'v1' && { reservedPatientWmdaId: wmdaId }),
    statusEndDate: date,
  };
}

export function adultBlock(version: Version): z.ZodType {
  const hla = version.profile === 'v1' ? v1DonorHla : fullHla;
  return block(
    { grid, dateOfBirth: date, hla, donorRegistryIon: ion, status: codes.donorStatus },
    {
      ...availability(version),
      ...BLOOD_GROUP,
      ...each('lastContactDate lastMedicalCheckupDate', date),
      ...each('marrowDonationsCount pbscDonationsCount transfusionsCount pregnanciesCount', count),
      ...each('weight height', between(1, 999)),
      statusReason: codes.statusReason,
      sex: codes.sex,
      ethnicity: codes.ethnicity,
      donorAttribute: upTo(3),
      collectionType: oneOf('M P B'),
      ccr5: codes.ccr5,
      idm,
      kir,
      mic,
    },
  );
}

export function cordBlock(version: Version): z.ZodType {
  const { cordId = 'cordId', cordIdLength } = version;
  return block(
    { [cordId]: filled(cordIdLength), dateCollected: date, hla: fullHla, cbbIon: ion, status: codes.donorStatus },
    { ...availability(version), statusReason: z.string(), idm },
  );
}
