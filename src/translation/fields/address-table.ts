import { type FieldName, type FieldsInWork, entriesOf } from '../../emdis';
import type { Contact, Institution, PathsOf } from '../../match-connect/blocks';
import { coded, exact, properName, SEE_TEXT } from './codecs';
import { country } from './country';
import { type Additions, changed, type Codec, pair, type Pairing, REQUIRED } from './pairing';
import { InvalidValue } from './stops';

/** A number that is cut short rings somebody else, so only its spaces and dashes may go. */
const phoneNumber: Codec = {
  ...exact,
  rule: 'Unchanged. Inbound, without its spaces and dashes if that makes it fit',
  toFml: (value, fieldContext) => {
    const text = exact.toFml(value, fieldContext) ?? '';
    const bare = text.replace(/[\s-]/g, '');
    if (text.length <= fieldContext.maxLength || bare.length > fieldContext.maxLength) return text;
    changed(fieldContext, 'shortened, and given whole as text');
    fieldContext.additions.text.push(`${fieldContext.name}: ${text}`);
    return bare;
  },
};

const email: Codec = {
  ...exact,
  rule: 'Unchanged. Outbound, as text unless it is one mail address',
  toJson: (value) => {
    if (!/^[^\s@,;]+@[^\s@,;]+$/.test(value)) throw new InvalidValue('is not one mail address');
    return value;
  },
};

/** The contact person's, or inbound the organisation's if there is only that. */
function contact(field: FieldName, key: keyof Contact, codec: Codec, options = {}): Pairing<PathsOf<Institution>> {
  return {
    ...pair(field, `contactPerson.${key}`, codec, options),
    paths: [`contactPerson.${key}`, `organisation.${key}`],
    toFml: ([own, general], fieldContext) => {
      if (own !== undefined && general !== undefined && own !== general) {
        changed(fieldContext, 'is one of two');
        fieldContext.additions.text.push(`${fieldContext.name} is one of two.`);
      }
      const value = own ?? general;
      return [value === undefined ? value : codec.toFml(value, fieldContext)];
    },
  };
}

export const ADDRESS: Pairing<PathsOf<Institution>>[] = [
  pair('ADDR_1', 'organisation.name', properName, REQUIRED),
  pair('ADDR_2', 'organisation.addressLine1', properName),
  pair('ADDR_3', 'organisation.addressLine2', properName),
  pair('ZIP', 'organisation.postalCode', exact, REQUIRED),
  pair('CITY', 'organisation.city', properName, REQUIRED),
  pair('COUNTRY', 'organisation.country', country, REQUIRED),
  pair('INST_TYPE', 'organisation.type', coded('institutionType'), REQUIRED),
  pair('PERSON', 'contactPerson.name', properName),
  contact('PHONE', 'phone', phoneNumber, REQUIRED),
  contact('FAX', 'fax', phoneNumber),
  contact('EMAIL', 'email', email),
];

/** Fills what NEW_ADD requires and the address does not give, and names those fields. ISO 3166 gives ZZ to no country. */
export function addStandIns(fields: FieldsInWork, type: 'LAB' | 'FIN', additions: Additions): FieldName[] {
  const standIns = { ADDR_1: SEE_TEXT, ZIP: SEE_TEXT, CITY: SEE_TEXT, PHONE: SEE_TEXT, COUNTRY: 'ZZ', INST_TYPE: type };
  const lacking = entriesOf(standIns).filter(([field]) => !fields[field]?.trim());
  for (const [field, standIn] of lacking) {
    fields[field] = standIn;
    const loss = `EMDIS requires ${field} in an address, so the registry has a stand-in`;
    additions.changed.push({ field, how: 'has a stand-in, with the whole address as text', loss });
  }
  return lacking.map(([field]) => field);
}
