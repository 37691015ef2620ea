import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';

const FOLDER = join(__dirname, '../../src/translation');
const PAGE = readFileSync(join(__dirname, '../../docs/development.md'), 'utf8');

test("the translation's folders import only from those that the development page names before them", () => {
  const sentence = /each imports only from those before it:(.*?)\. Four/s.exec(PAGE)![1]!;
  const layers = [...sentence.matchAll(/`([a-z]+)(?:\.ts)?`/g)].map(([, name]) => name);
  const layerOf = (path: string) => layers.indexOf(path.split(/[/.]/)[0]);
  const files = readdirSync(FOLDER, { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith('.ts'));
  const upwards = files.flatMap((file) =>
    [...readFileSync(join(FOLDER, file), 'utf8').matchAll(/from '(\..*?)'/g)]
      .map(([, path]) => relative(FOLDER, join(FOLDER, dirname(file), path!)))
      .filter((target) => layerOf(target) > layerOf(file))
      .map((target) => `${file} imports ${target}`),
  );
  expect(files.filter((file) => layerOf(file) < 0)).toEqual([]);
  expect(upwards).toEqual([]);
});
