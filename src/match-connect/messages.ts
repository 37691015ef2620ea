import type { Json } from '../common/json';
import type { ConnectType } from '../config/profile';
import type {
  Attachment,
  BloodGroup,
  Body,
  Day,
  Donor,
  Hla,
  Institution,
  Markers,
  PathsOf,
  Patient,
  Resolutions,
  SearchRow,
} from './blocks';

/**
 * WMDA's messages, with each one's own fields at the top and without its wrapper. These are the names that the code may
 * use. A message from outside can have any others, which are read all the same and go as text.
 */

interface Envelope {
  receivingRegistry: number;
  patient: Patient;
  donor: Donor;
  attachment: Attachment | Attachment[];
}

interface Request extends Envelope {
  requestId: string;
  remark: string;
}

interface FollowUp extends Request {
  referenceMessageId: string;
}

interface Paid extends Request {
  institutionPaying: Institution;
}

type Product = { product: string; quantity: number; numberOfTubes: number };

interface Answer extends FollowUp {
  confirmed: boolean;
  expirationDate: Day;
}

interface Ending extends FollowUp {
  requestType: string;
  reason: string;
}

export interface Messages extends Record<ConnectType, object> {
  typingRequest: Paid & { resolutionRequired: Resolutions; isUrgent: boolean };
  typingResult: FollowUp & { hlaNomenclatureVersion: string; hla: Hla; SampleType: string };
  sampleRequest: Paid &
    Record<`prod${1 | 2 | 3 | 4}`, Product> & {
      earliestDateCanReceive: Day;
      latestDateCanReceive: Day;
      acceptableReceptionDaysOfWeek: number | string;
      institutionToSendSampleTo: Institution;
      isUrgent: boolean;
    };
  sampleInfo: FollowUp & { informationType: string };
  sampleArrival: FollowUp & { arrivalDate: Day; collectionDate: Day; labelId: string; SampleType: string };
  sampleResult: FollowUp &
    BloodGroup & {
      hlaNomenclatureVersion: string;
      hla: Hla;
      idm: Markers;
      mixedLymphocyteCultureGvh: string;
      mixedLymphocyteCultureHvg: string;
      gvhReactivityPercent: number;
      hvgReactivityPercent: number;
      ccr5: string;
      donorStillOfInterest: 'Y' | 'N' | boolean;
    };
  idmRequest: Paid & { marker: string[] };
  idmResult: FollowUp & Body & { marker: string[] | number | bigint; sampleExtractionDate: Day; idm: Markers };
  reservationRequest: Request & { expirationDate: Day };
  reservationResponse: Answer;
  release: FollowUp & { reason: string };
  cancellation: Ending;
  rejection: Ending;
  reminder: FollowUp & { resultType: string; expirationDate: Day };
  genericRequest: Request & { reason: string };
  cordReportRequest: Request;
  cordReport: Answer;
  documents: FollowUp;
  /** Only the Patient API takes the transplant centre. */
  patientUpdate: Envelope & { transplantCentreId: string };
  text: FollowUp & { text: string };
  messageResponse: FollowUp & { retrievedAtUtc: string; responseType: 'acknowledge' | 'warning' | 'deny' };
  alert: { messageText: string };
  alertUpdate: { messageText: string };
  ping: object;
}

/** A path in a message of that type, or in any message. */
export type MessagePath<Type extends ConnectType = ConnectType> = PathsOf<Messages[Type]>;
export type RowPath = `donor.${PathsOf<SearchRow>}`;
export type Path = MessagePath | RowPath;

/** A message that is being written. The pairing tables fill its blocks. */
export type MessageDraft<Type extends ConnectType = ConnectType> = {
  [Key in Type extends unknown ? keyof Messages[Type] : never]?: Json;
};
