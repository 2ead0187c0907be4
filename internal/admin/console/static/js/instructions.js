// Every instruction of the script language, as the ticket lays them out.

/**
 * @typedef {object} Instruction
 * @property {string} word as a script writes it
 * @property {string} label
 * @property {string[]} [choices] the first is the default, and is not written
 * @property {string} [example] of a value to type; with neither this nor choices, the instruction is a flag
 */

/** @type {{title: string, open?: boolean, instructions: Instruction[]}[]} */
export const groups = [
  {
    title: "Time in force",
    open: true,
    instructions: [
      { word: "tif", label: "TIF", choices: ["day", "ioc", "fok", "gtx", "rho", "pre", "ptx"] },
      { word: "gtd", label: "GTD until", example: "time" },
      { word: "ptd", label: "PTD until", example: "time" },
    ],
  },
  {
    title: "Display and posting",
    open: true,
    instructions: [
      { word: "floor", label: "Max floor", example: "shares" },
      { word: "range", label: "Refill range", example: "shares" },
      { word: "reprice", label: "Re-pricing", choices: ["slide", "slide-multi", "slide-lock-only", "adjust", "adjust-multi", "cancel"] },
      { word: "hidden", label: "Hidden" },
      { word: "book-only", label: "Book Only" },
      { word: "post-only", label: "Post Only" },
      { word: "nds", label: "NDS" },
      { word: "iso", label: "ISO" },
    ],
  },
  {
    title: "Pegs and conditions",
    open: true,
    instructions: [
      { word: "peg", label: "Peg", choices: ["none", "mid", "mid-alt", "mid-nolock", "primary", "market", "mdo", "supplemental", "maker"] },
      { word: "offset", label: "Offset", example: "$" },
      { word: "discretion", label: "Discretion", example: "$" },
      { word: "stop", label: "Stop", example: "price" },
      { word: "min", label: "Minimum", example: "shares" },
      { word: "min-each", label: "Minimum each", example: "shares" },
    ],
  },
  {
    title: "Routing",
    open: true,
    instructions: [
      { word: "route", label: "Strategy", choices: ["default", "ROUT", "ROUX", "ROUZ", "ROUC", "ALLB", "INET", "RDOT", "RDOX", "SWPA", "DIRC", "ROOC", "RMPT", "RMPL", "DRT", "ROUD", "ROUE", "ROUQ", "SWPB"] },
      { word: "to", label: "To venues", example: "NYSE,ARCA" },
      { word: "post-to", label: "Post to", example: "venue" },
      { word: "auctions", label: "Auctions", example: "open,close" },
      { word: "rti", label: "RTI" },
      { word: "rtf", label: "RTF" },
      { word: "drt", label: "DRT" },
      { word: "aggressive", label: "Aggressive" },
      { word: "super-aggressive", label: "Super Aggr." },
    ],
  },
  {
    title: "Self-trade prevention",
    instructions: [
      { word: "stp", label: "Action", choices: ["none", "cn", "co", "cb", "cs", "dc", "dc-open"] },
      { word: "firm", label: "Firm", example: "name" },
      { word: "group", label: "Group", example: "character" },
    ],
  },
];
