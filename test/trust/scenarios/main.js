// The process that capped.js starts.

const [file, name, values] = process.argv.slice(2);
const scenarios = await import(`./${file}.js`);
console.log(JSON.stringify((await scenarios[name](...JSON.parse(values))) ?? null));
