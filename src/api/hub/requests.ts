import { z } from 'zod';
import { MOST_OFFERS } from '../../hub/offer-queries';

const LIMIT = `Give a whole number from 1 to ${MOST_OFFERS}.`;
const ID = 'Give the `id` of a fetched message.';
const IDS = `Give a list of 1 to ${MOST_OFFERS} ids.`;

const partner = z.string('Give it once.').trim().toUpperCase().min(1, 'Give a hub code.').optional();

export const offerId = z.string(ID).regex(/^[1-9]\d{0,17}$/, ID);

export const offersQuery = z.strictObject(
  { partner, limit: z.coerce.number(LIMIT).int(LIMIT).min(1, LIMIT).max(MOST_OFFERS, LIMIT).default(100) },
  'The parameters are: partner, limit.',
);

export const nextQuery = z.strictObject({ partner }, 'The only parameter is partner.');

export const confirmations = z.strictObject(
  {
    ids: z
      .array(z.union([offerId, z.int().positive().transform(String)], ID), IDS)
      .min(1, IDS)
      .max(MOST_OFFERS, IDS),
  },
  'Send {"ids": [...]} as application/json.',
);
