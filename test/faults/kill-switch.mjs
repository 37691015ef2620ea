// Loaded into a gateway through NODE_OPTIONS. Once the file KILL_SWITCH names a point (see kill-points.ts), the
// process sends itself SIGKILL there.
import fs from 'node:fs';
import process from 'node:process';
import pg from 'pg';

function armedPoint() {
  const path = process.env.KILL_SWITCH;
  return fs.existsSync(path) ? JSON.parse(fs.readFileSync(path, 'utf8')) : {};
}

function die() {
  fs.rmSync(process.env.KILL_SWITCH);
  process.kill(process.pid, 'SIGKILL');
}

const fits = (pattern, text) => pattern !== undefined && new RegExp(pattern).test(text);

function dieAround({ when }, act) {
  if (when === 'before') die();
  return act().then(die);
}

const { rename } = fs.promises;
fs.promises.rename = (from, to) => {
  const point = armedPoint();
  return fits(point.rename, String(from)) ? dieAround(point, () => rename(from, to)) : rename(from, to);
};

/** For each connection, the worker that it leads and the statements of its open transaction. */
const sessions = new WeakMap();

const { query } = pg.Client.prototype;
pg.Client.prototype.query = function (...given) {
  const [text, values] = [given[0].text ?? given[0], given[0].values ?? given[1]];
  const session = sessions.get(this) ?? { statements: '' };
  sessions.set(this, session);
  if (text.includes('pg_try_advisory_lock')) session.lead = values[0];
  session.statements = text.startsWith('BEGIN') ? text : session.statements.slice(-20_000) + text;
  const point = text === 'COMMIT' ? armedPoint() : {};
  const reached = session.lead === (point.worker && `lead ${point.worker}`) && fits(point.commit, session.statements);
  return reached ? dieAround(point, () => query.apply(this, given)) : query.apply(this, given);
};
