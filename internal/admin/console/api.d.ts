// What the console reads of the admin API, which internal/admin/openapi.json describes in full.

/** A decimal string, or nothing where there is no such price. */
type Price = string | null | undefined;

interface Quote { bid?: Price; ask?: Price }
interface Level { price: string; displayed: number; hidden: number; slid: number; orders: number; partial?: boolean }

interface Book {
  symbol: string;
  halted: boolean;
  short_sale_test: boolean;
  nbbo?: Quote;
  away?: Quote;
  bands?: { low?: Price; high?: Price };
  last?: Price;
  volume: number;
  truncated?: boolean;
  bids?: Level[];
  asks?: Level[];
}

interface Trade { time: string; symbol: string; price: string; qty: number; exec_id: string; venue?: string | null; taker_side?: string }

interface Stats {
  messages: number;
  trades: number;
  rejects?: Record<string, number>;
  connections: number;
  latency: { p50_ns: number; p99_ns: number; count: number };
}

interface Frame { book: Book | null; trades?: Trade[]; stats: Stats; symbols?: string[] }

interface Status {
  version: string;
  venue: string;
  sandbox: boolean;
  clock: string | null;
  services: Record<string, string>;
  open_orders: number;
}

interface Order {
  order_id: string;
  cl_ord_id: string;
  member: string;
  symbol: string;
  side: string;
  qty: number;
  open: number;
  limit?: Price;
  ranked?: Price;
  shown?: Price;
  class?: string;
  held?: string;
  terms?: string;
}

interface OrderList { orders: Order[]; truncated: boolean }

/** One thing that happened, in words, with the rule that caused it. */
interface Happening { time?: string; kind: string; rule: string; rule_title?: string; text: string }

interface Child { id: string; venue: string; qty: number; price: Price; filled: number; state: string }
interface Story { order: Order; state: string; story: Happening[]; children?: Child[]; complete: boolean; note?: string }
interface Result { line: number; command: string; ok: boolean; order_id?: string; events?: Happening[]; error?: string }
interface Member { member: string; firm: string; connected: boolean; open_orders: number; received: number; sent: number; killed: boolean }
interface Venue { dark: boolean; accessible: boolean; linked: boolean; children: number; shares_filled: number; faults: number }
interface Away { venues?: Record<string, Venue>; tables?: Record<string, string[] | null> }
interface Example { name: string; title: string; amendment: string; script: string }
interface Outcome { events?: Happening[]; book: Book | null }
interface Step { line: number; command: string; with: Outcome; without?: Outcome | null; differs: boolean }
