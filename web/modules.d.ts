declare module 'virtual:traditional-table' {
  const table: import('./shared/traditional.js').TraditionalTable;
  export default table;
}

declare module 'opencc-js/dict/STPhrases' {
  /** Entries parted by `|`, each a Simplified phrase, a space and its Traditional form. */
  const phrases: string;
  export default phrases;
}
