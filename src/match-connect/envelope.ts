import { z } from 'zod';
import { isObject } from '../common/json';
import { inLowerCase } from '../common/names';

/** An object whose keys may come in any letter case. Keys outside the shape are left out. */
export function anyCase<Shape extends z.ZodRawShape>(shape: Shape): z.ZodType<z.output<z.ZodObject<Shape>>> {
  const spellings = new Map(Object.keys(shape).map((key) => [key.toLowerCase(), key]));
  return z.preprocess((given) => {
    if (!isObject(given)) return given;
    const known: Record<string, unknown> = {};
    for (const key of Object.keys(given)) {
      const spelling = spellings.get(inLowerCase(key));
      if (spelling) known[spelling] ??= given[key];
    }
    return known;
  }, z.object(shape));
}

/** A field that counts as absent when it is not what it should be, so that it cannot spoil its neighbours. */
export function ifReadable<Value>(schema: z.ZodType<Value>): z.ZodType<Value | undefined> {
  return schema.optional().catch(undefined);
}

/** WMDA's pages often leave open whether a field is a list or its only item. */
export function listOf<Item>(item: z.ZodType<Item>): z.ZodType<Item[]> {
  return z.preprocess((given) => (Array.isArray(given) ? (given as unknown[]) : [given ?? []].flat()), z.array(item));
}

export const wholeNumber = z.union([
  z.int().nonnegative(),
  z
    .string()
    .regex(/^\d{1,15}$/)
    .transform(Number),
]);

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

/** A uuid has no letter case, so it is kept and compared in small letters. Any other id stays as it is. */
export const normalId = (id: string): string => (UUID.test(id) ? id.toLowerCase() : id);

const words = z.string().trim().min(1);
const NO_REASON = 'A warning without a reason';

/** Version 1 requires neither part of a remark. */
const remark = z.union([
  words,
  anyCase({ description: ifReadable(words), remarkType: ifReadable(words) }).transform(
    ({ description, remarkType }) => description ?? remarkType ?? NO_REASON,
  ),
]);

export const textOrNumber = z.union([z.string(), z.number()]).transform((value) => String(value).trim());

const metaBlock = anyCase({
  referenceMessageId: ifReadable(words.transform(normalId)),
  responseType: ifReadable(z.string().trim()),
  messageSequenceNumber: ifReadable(wholeNumber),
  sendingRegistry: ifReadable(textOrNumber.transform(Number)),
  deliveredAtUtc: ifReadable(textOrNumber),
  messageType: ifReadable(textOrNumber),
  wmdaRemarks: listOf(ifReadable(remark)).transform((remarks) => remarks.filter((text) => text !== undefined)),
});
export type Meta = z.output<typeof metaBlock>;

const envelope = anyCase({ wmdaResponse: ifReadable(metaBlock), metaInformation: ifReadable(metaBlock) });

/** The meta block of a reply or of a retrieved message, under either of its names. */
export function readMeta(json: unknown): Meta {
  const { wmdaResponse: first, metaInformation: second } = envelope.safeParse(json).data ?? {};
  const responseType = first?.responseType ?? second?.responseType;
  const remarks = [...new Set([...(first?.wmdaRemarks ?? []), ...(second?.wmdaRemarks ?? [])])];
  return {
    referenceMessageId: first?.referenceMessageId ?? second?.referenceMessageId,
    responseType,
    messageSequenceNumber: first?.messageSequenceNumber ?? second?.messageSequenceNumber,
    sendingRegistry: first?.sendingRegistry ?? second?.sendingRegistry,
    deliveredAtUtc: first?.deliveredAtUtc ?? second?.deliveredAtUtc,
    messageType: first?.messageType ?? second?.messageType,
    wmdaRemarks: remarks.length === 0 && responseType?.toLowerCase() === 'warning' ? [NO_REASON] : remarks,
  };
}
