const PATHS = ["/", "/search", "/cart", "/checkout", "/account/orders", "/static/app.js", "/api/products"];
const STATUSES = [200, 200, 200, 200, 304, 302, 404];
const LINE_COUNT = 30_000;

const below = (limit) => Math.floor(Math.random() * limit);
const pick = (values) => values[below(values.length)];

/** A made-up web server log of about 3 MB. */
export function sampleFile() {
  let time = Date.now();
  const lines = Array.from({ length: LINE_COUNT }, () => {
    const entry = {
      time: new Date((time += below(500))),
      user: `user-${below(1 + below(2000))}`,
      path: pick(PATHS),
      status: pick(STATUSES),
      milliseconds: below(1 + below(400)),
    };
    return `${JSON.stringify(entry)}\n`;
  });
  return new File([lines.join("")], "requests.jsonl");
}
