// Who is on the exchange: members, and the away venues with their routing tables.
import { get, poll } from "./api.js";
import { part } from "./dom.js";
import { count } from "./format.js";
import { away } from "./state.js";
import { Table } from "./table.js";

/** @param {Member} member */
const standing = (member) => `${member.connected ? "● connected" : "○ not connected"}${member.killed ? ", killed" : ""}`;

/** @type {Table<Member>} */
const members = new Table(part("members"), (member) => member.member, [
  { title: "Member", text: (member) => member.member, tone: () => "figure" },
  { title: "Firm", text: (member) => member.firm },
  { title: "State", text: standing, tone: (member) => (member.killed ? "error" : member.connected ? "buy" : "dim") },
  { title: "Open orders", kind: "number", text: (member) => count(member.open_orders) },
  { title: "Received", kind: "number", text: (member) => count(member.received) },
  { title: "Sent", kind: "number", text: (member) => count(member.sent) },
]);

/** @type {Table<[string, Venue]>} */
const venues = new Table(part("venues"), ([name]) => name, [
  { title: "Venue", text: ([name]) => name },
  { title: "Kind", text: ([, venue]) => (venue.dark ? "dark" : "exchange"), tone: () => "dim" },
  { title: "Access", text: ([, venue]) => (venue.accessible ? "● on" : "○ off"), tone: ([, venue]) => (venue.accessible ? "buy" : "error") },
  { title: "Children", kind: "number", text: ([, venue]) => count(venue.children) },
  { title: "Shares filled", kind: "number", text: ([, venue]) => count(venue.shares_filled) },
  { title: "Faults", kind: "number", text: ([, venue]) => count(venue.faults) },
]);

/** @type {Table<[string, string[] | null]>} */
const tables = new Table(part("tables"), ([name]) => name, [
  { title: "Table", text: ([name]) => name },
  { title: "Venues, in order", kind: "fill", text: ([, names]) => names?.join(" › ") ?? "" },
]);

poll(part("members"), async () => members.show(await get("members"), "No member has logged in yet."), (refusal) => members.show([], refusal));
poll(part("venues"), async () => away.set(await get("away")));
poll(part("access"), async () => away.set(await get("away")));

away.watch((now) => {
  venues.show(Object.entries(now.venues ?? {}), "No venue has quoted yet. Set a quote under Trade, Controls.");
  tables.show(Object.entries(now.tables ?? {}).filter(([, names]) => names?.length), "A venue joins the general table with its first quote.");
});
