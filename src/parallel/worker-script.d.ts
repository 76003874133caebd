/** worker/main.ts as an expression whose value is its function. scripts/rollup-workers.js makes it up. */
declare module "worker:script" {
  const source: string;
  export default source;
}
