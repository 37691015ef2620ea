import { z } from 'zod';
import { isObject } from '../common/json';

/** An object whose keys may come in any letter case. Keys outside the shape are left out. */
export function anyCase<Shape extends z.ZodRawShape>(shape: Shape): z.ZodType<z.output<z.ZodObject<Shape>>> {
  const spellings = new Map(Object.keys(shape).map((key) => [key.toLowerCase(), key]));
  return z.preprocess((given) => {
    if (!isObject(given)) return given;
    const known: Record<string, unknown> = {};
    for (const [key, value] of Object.entries(given)) {
      const spelling = spellings.get(key.toLowerCase());
      if (spelling) known[spelling] ??= value;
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

const remark = z.union([z.string(), anyCase({ description: z.string() }).transform(({ description }) => description)]);

export const textOrNumber = z.union([z.string(), z.number()]).transform((value) => String(value).trim());

const metaBlock = anyCase({
  referenceMessageId: ifReadable(z.string().trim().min(1)),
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
  return {
    referenceMessageId: first?.referenceMessageId ?? second?.referenceMessageId,
    responseType: first?.responseType ?? second?.responseType,
    messageSequenceNumber: first?.messageSequenceNumber ?? second?.messageSequenceNumber,
    sendingRegistry: first?.sendingRegistry ?? second?.sendingRegistry,
    deliveredAtUtc: first?.deliveredAtUtc ?? second?.deliveredAtUtc,
    messageType: first?.messageType ?? second?.messageType,
    wmdaRemarks: [...new Set([...(first?.wmdaRemarks ?? []), ...(second?.wmdaRemarks ?? [])])],
  };
}
