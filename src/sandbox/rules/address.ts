import type { z } from 'zod';
import { organisationType } from './codes';
import { block, country, each, filled, upTo } from './scalars';
import type { Version } from './versions';

export function addressBlock({ profile }: Version): z.ZodType {
  const email = profile === 'v1' ? upTo(320) : upTo(320).regex(/^([^@\s]+@[^@\s]+)?$/, 'is not an email address');
  const reach = { fax: upTo(50), email };
  const id = { organisationId: upTo(19).min(5) };
  const parts = {
    organisation: block(
      { ...each('name addressLine1 city', filled(50)), postalCode: filled(10), country, type: organisationType },
      { ...each('addressLine2 addressLine3', upTo(50)), ...(profile !== 'v1' && { phone: upTo(50), ...reach }) },
    ),
    contactPerson: block(each('name phone', filled(50)), reach),
  };
  return profile === 'v2' ? block({ ...id, ...parts }) : block(parts, id);
}
