import { readFile } from 'node:fs/promises';
import { unescape } from 'node:querystring';
import { parse } from 'yaml';
import { decodeText } from '../../common/charset';
import { Failure } from '../../common/failure';
import { isObject, type Json, type JsonObject } from '../../common/json';

function parseText(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    try {
      return parse(text.replace(/\r\n?/g, '\n'), { merge: true, logLevel: 'error' });
    } catch (error) {
      const line = (error as { linePos?: { line: number }[] }).linePos?.[0]?.line;
      throw new Failure('OPENAPI_UNREADABLE', `${file}${line ? `:${line}` : ''}: This is neither JSON nor YAML.`);
    }
  }
}

export async function readDocument(file: string): Promise<JsonObject> {
  const bytes = await readFile(file).catch((error: NodeJS.ErrnoException) => {
    throw new Failure('OPENAPI_UNREADABLE', `${file}: The file cannot be read (${error.code}).`);
  });
  const document = parseText(decodeText(bytes).text, file);
  if (isObject(document) && /^"?3\b/.test(JSON.stringify(document.openapi ?? '')) && isObject(document.paths)) {
    return document;
  }
  throw new Failure('OPENAPI_UNREADABLE', `${file}: This is not an OpenAPI 3.0 or 3.1 document with paths.`);
}

export function objectAt(json: Json | undefined, key: string): JsonObject {
  const value = isObject(json) ? json[key] : undefined;
  return isObject(value) ? value : {};
}

/** What a `$ref` points at. Only the document itself is looked in. */
export function target(document: JsonObject, ref: string): JsonObject | undefined {
  if (!ref.startsWith('#/')) return undefined;
  let place: Json | undefined = document;
  for (const part of unescape(ref).slice(2).split('/')) {
    const key = part.replaceAll('~1', '/').replaceAll('~0', '~');
    place = place && typeof place === 'object' && Object.hasOwn(place, key) ? (place as JsonObject)[key] : undefined;
  }
  return isObject(place) ? place : undefined;
}

/** A path item or request body, which may stand elsewhere in the document. */
export function followed(document: JsonObject, node: JsonObject): JsonObject {
  return (typeof node.$ref === 'string' && target(document, node.$ref)) || node;
}

/** The schemas of what an operation takes, by content type. */
export function requestContent(document: JsonObject, operation: Json | undefined): JsonObject {
  return objectAt(followed(document, objectAt(operation, 'requestBody')), 'content');
}

/** The same for its successful reply. */
export function replyContent(document: JsonObject, operation: Json | undefined): JsonObject {
  const responses = objectAt(operation, 'responses');
  const status = Object.keys(responses).find((one) => one.startsWith('2')) ?? '';
  return objectAt(followed(document, objectAt(responses, status)), 'content');
}

export function jsonSchema(content: JsonObject): Json | undefined {
  const types = Object.keys(content);
  const type = types.find((one) => /^application\/json\b/i.test(one)) ?? types.find((one) => /json|\*/i.test(one));
  return objectAt(content, type ?? '').schema;
}
