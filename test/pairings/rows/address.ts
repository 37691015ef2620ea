import { row } from '../row';

export const ADDRESS = [
  row('ADDR_1', 'Tissue Typing Lab', 'organisation.name', 'Tissue Typing Lab'),
  row('ADDR_2', 'Canal Street 5', 'organisation.addressLine1', 'Canal Street 5'),
  row('ADDR_3', 'Second floor', 'organisation.addressLine2', 'Second floor'),
  row('ZIP', '2333 BZ', 'organisation.postalCode', '2333 BZ'),
  row('CITY', 'Leiden', 'organisation.city', 'Leiden'),
  row('COUNTRY', 'NL', 'organisation.country', 'NL'),
  row('INST_TYPE', 'HUB', 'organisation.type', 'node'),
  row('INST_TYPE', 'DON', 'organisation.type', 'donorCentre'),
  row('INST_TYPE', 'TRA', 'organisation.type', 'transplantCentre'),
  row('INST_TYPE', 'HAR', 'organisation.type', 'collectionCentre'),
  row('INST_TYPE', 'LAB', 'organisation.type', 'lab'),
  row('INST_TYPE', 'FIN', 'organisation.type', 'financialInstitution'),
  row('INST_TYPE', 'CBB', 'organisation.type', 'cordBloodBank'),
  row('PERSON', 'Ada Visser', 'contactPerson.name', 'Ada Visser'),
  row('PHONE', '+31-71-1001', 'contactPerson.phone', '+31-71-1001'),
  row('FAX', '+31-71-1002', 'contactPerson.fax', '+31-71-1002'),
  row('EMAIL', 'ada@example.org', 'contactPerson.email', 'ada@example.org'),
  row('PHONE', '+31-71-2001', 'organisation.phone', '+31-71-2001', 'from WMDA'),
  row('FAX', '+31-71-2002', 'organisation.fax', '+31-71-2002', 'from WMDA'),
  row('EMAIL', 'lab@example.org', 'organisation.email', 'lab@example.org', 'from WMDA'),
];
