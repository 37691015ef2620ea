// All that this folder takes from outside itself.
import { join } from 'node:path';

export type { ConnectType } from '../../src/config/profile';
export { fieldsOf } from '../../src/emdis';
export { type Group, isGroup, layoutOf } from '../../src/inventory-xml/diff/elements';
export { Draft } from '../../src/inventory-xml/diff/draft';
export { overlay } from '../../src/inventory-xml/diff/overlay';
export { FieldRules } from '../../src/match-connect/field-rules';
export { readMessage } from '../../src/match-connect/read-message';
export { writeMessage } from '../../src/match-connect/write-message';
export { carryIn, carryOut } from '../../src/translation/fields/carry';
export { FIELDS_OF_MARKER } from '../../src/translation/fields/markers';
export { type Pairing, Additions, under } from '../../src/translation/fields/pairing';
export { FieldAccount } from '../../src/translation/fields/field-account';
export { inventoryFields } from '../../src/translation/inventory/donor-fields';
export { readRow } from '../../src/translation/lists/row';
export { ROW_TABLES } from '../../src/translation/lists/row-table';
export { CANCELLATION, RELEASE } from '../../src/translation/messages/cancellation';
export { IDM_REQUEST, IDM_RESULT } from '../../src/translation/messages/idm';
export { REJECTION } from '../../src/translation/messages/rejection';
export { REMINDER } from '../../src/translation/messages/reminder';
export { RESERVATION_REQUEST, RESERVATION_RESPONSE } from '../../src/translation/messages/reservation';
export { SAMPLE_ARRIVAL, SAMPLE_INFO, SAMPLE_REQUEST, SAMPLE_RESULT } from '../../src/translation/messages/sample';
export { TYPING_REQUEST, TYPING_RESULT } from '../../src/translation/messages/typing';
export { DONOR_BLOCKS } from '../../src/translation/fields/donor-table';
export { ADDRESS } from '../../src/translation/fields/address-table';
export { LABORATORY, PAYER } from '../../src/translation/directory/institutions';
export { PATIENT } from '../../src/translation/fields/patient-table';
export { InMemoryGateway, mappingsWith } from '../translation/in-memory-gateway';

/** Searched for pairings that have no row. */
export const TRANSLATION_FOLDER = join(__dirname, '../../src/translation');
