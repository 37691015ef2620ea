import { hubsDonor, hubsPatient } from '../promises/rig/ids';
import type { SiteOptions } from '../promises/rig/site';

/** What the old gateway and the upgraded one share: their settings, and who is who in the work that was left. */

/** Made up for these dumps, and protects nothing. */
export const KEY = 'made-up-key-for-the-upgrade-tests-0123456789';

export const FORMS = [
  { form: 'plain', env: {} },
  { form: 'encrypted', env: { BRIDGE_ENCRYPTION_KEY: KEY } },
];

/** Without donorIdFromGrid, the hub's donors are known only by the inventory. */
export const SITE: SiteOptions = { local: '', keepOnEmdis: { XC: ['sample', 'idm'] }, listedDonors: 3 };

/** The number in a pair's ids is also that in its REF_CODEs. */
export const PAIRS = {
  typing: hubsPatient(1),
  sample: hubsPatient(2),
  reserved: hubsPatient(3),
  atXb: hubsPatient(5),
  atNo: hubsPatient(5, 5, 'NO'),
  onEmdis: hubsPatient(6, 6, 'XC'),
  heldPost: hubsPatient(8),
  withoutPatient: hubsPatient(9),
  inFlight: hubsPatient(10),
  requestInOutage: hubsPatient(11),
  updateInOutage: hubsPatient(12),
  releaseInOutage: hubsPatient(13),
  resultForHub: hubsPatient(14),

  ownTyping: hubsDonor(21),
  ownReserved: hubsDonor(22),
  ownSample: hubsDonor(23),
  ownChanged: hubsDonor(24),
  ownWithoutDonorCb: hubsDonor(25),
  ownOnEmdis: { ...hubsDonor(26), P_ID: 'XCP26' },
  ownRequestForHub: hubsDonor(27),
  ownUnlisted: hubsDonor(28),
};

export const CORD = { P_ID: 'XAP4', D_ID: 'XBCB4' };
export const SEARCHING = { P_ID: 'XAP7' };
