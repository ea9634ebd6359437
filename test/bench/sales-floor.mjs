// The floor S: the least that a sale can cost on Koa and PostgreSQL. It checks a signature and commits one statement,
// with no ledger, encryption, replay or callback.
import { createHmac, hash } from 'node:crypto';
import Koa from 'koa';
import pg from 'pg';
import getRawBody from 'raw-body';

const { DATABASE_URL, PORT, SECRET, CARDS } = process.env;
const pool = new pg.Pool({ connectionString: DATABASE_URL });

await pool.query(`
  create table purse as select 1 as id, 1e9::numeric as balance;
  alter table purse add primary key (id), add check (balance >= 0);
  create table stock as select n as id, md5(n::text) as code, true as is_free from generate_series(1, ${Number(CARDS)}) n;
  alter table stock add primary key (id);
  create index on stock (id) where is_free;
  create table sales (id bigint generated always as identity primary key, reference text unique, stock_id int);
  analyze stock`);

const statements = {
  POST: `
    with taken as (
      update stock set is_free = false
      where id = (select id from stock where is_free order by id limit 1 for update skip locked) returning id
    ), charged as (update purse set balance = balance - 10 where id = 1)
    insert into sales (reference, stock_id) select $1, id from taken returning id::int`,
  GET: 'select code from sales join stock on stock.id = stock_id where sales.id = $1',
};

const app = new Koa();
app.use(async (ctx) => {
  if (ctx.path === '/readyz') {
    ctx.body = { ok: true };
    return;
  }

  const body = await getRawBody(ctx.req);
  const text = `${ctx.method}\n${ctx.path}\n${ctx.get('Dujiao-Next-Timestamp')}\n${hash('md5', body)}`;
  if (createHmac('sha256', SECRET).update(text).digest('hex') !== ctx.get('Dujiao-Next-Signature')) ctx.throw(401);

  const value = ctx.method === 'POST' ? JSON.parse(body).downstream_order_no : ctx.path.replace(/.*\//, '');
  const [row] = (await pool.query({ name: ctx.method, text: statements[ctx.method], values: [value] })).rows;
  ctx.body = ctx.method === 'POST' ? { ok: true, order_id: row.id } : { ok: true, fulfillment: { payload: row.code } };
});
app.listen(Number(PORT), '127.0.0.1');
