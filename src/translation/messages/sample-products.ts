import { isObject } from '../../common/json';
import type { FieldName, FieldsInWork } from '../../emdis';
import type { MessageDraft, MessagePath } from '../../match-connect/messages';
import type { Inbound } from '../core/inbound';
import type { Outbound } from '../core/outbound';
import { connectDonor } from '../directory/donor-ids';
import { MISSING, refuseGaps } from '../fields/carry';
import { integer, openCoded, SEE_TEXT } from '../fields/codecs';
import { lost, pair, type Pairing } from '../fields/pairing';

/** The up to four products of a sample request. */

const PRODUCTS = [1, 2, 3, 4] as const;
type Position = (typeof PRODUCTS)[number];

const decisive = 'outbound';

export const PRODUCT_TABLE: Pairing<MessagePath<'sampleRequest'>>[] = PRODUCTS.flatMap((n) => [
  pair(`PROD${n}`, `prod${n}.product`, openCoded('product'), { decisive, required: n === 1 }),
  // EMDIS cannot do without the first product's amount, and no stand-in may say how much blood to draw.
  pair(`QU${n}`, `prod${n}.quantity`, integer(0, 9999), { decisive: n === 1 || decisive }),
  pair(`NBT${n}`, `prod${n}.numberOfTubes`, integer(0, 99), { decisive: n === 1 || decisive }),
]);

export function completeProducts(t: Outbound, message: MessageDraft): void {
  for (const n of PRODUCTS) {
    const wanted = message[`prod${n}`];
    if (!isObject(wanted)) continue;
    const cordDna = n === 1 && t.from.peek('PROD1') === 'DNA' && t.messageIds.donor?.type === 'cbu';
    const needed: FieldName[] = cordDna ? [`PROD${n}`] : [`PROD${n}`, `QU${n}`];
    const lacking = needed.filter((field) => !t.from.peek(field));
    refuseGaps(lacking.map((name) => ({ name, cause: MISSING })));
    if (wanted.numberOfTubes === undefined) t.additions.changed.push({ field: `NBT${n}`, how: 'defaulted' });
    wanted.numberOfTubes ??= 1;
  }
}

/** The product goes whole as text. EMDIS requires the first, so its fields keep what is still true of it. */
function productAsText(t: Inbound, n: Position, fields: FieldsInWork): void {
  const untrue: FieldName[] = n > 1 ? [`PROD${n}`, `QU${n}`, `NBT${n}`] : [];
  for (const field of untrue) delete fields[field];
  if (n === 1) fields.PROD1 ??= SEE_TEXT;
  for (const { name } of t.from.all(`prod${n}.`)) t.from.untake(name);
  lost(
    { additions: t.additions, name: `prod${n}` },
    'is given whole as text',
    'is complete only in a text to the registry',
  );
  // Whoever draws the sample reads the request, and may not see the text.
  fields.REMARK ??= 'See the text for the products';
}

/** WMDA's pages publish no list of products, so none is a reason to deny a request. No amount is rounded. */
export function makeUpForProducts(t: Inbound, fields: FieldsInWork): void {
  for (const n of PRODUCTS) {
    const isGiven = t.from.peek(`prod${n}`) !== undefined || t.from.all(`prod${n}.`).length > 0;
    if (!isGiven) continue;
    const unread = t.from.rest(`prod${n}.`).map(({ name }) => name.toLowerCase());
    const lacksQuantity = !fields[`QU${n}`] && !(n === 1 && fields.PROD1 === 'DNA' && connectDonor(t).type === 'cbu');
    const isUnfit =
      !fields[`PROD${n}`] ||
      (lacksQuantity && unread.length > 0) ||
      [`prod${n}.quantity`, `prod${n}.numberoftubes`].some((name) => unread.includes(name));
    if (isUnfit) productAsText(t, n, fields);
    else if (lacksQuantity) t.additions.warnings.push(`prod${n}.quantity ${MISSING}. It was passed on as it is`);
  }
}
