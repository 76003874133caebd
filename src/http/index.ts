// `zestd/http`

export { compressDcz, decompressDcz } from "./dcz.js";
export { HttpDictionary } from "./dictionary.js";
export { compressRequest, decompressRequest, decompressResponse, withZstd } from "./fetch.js";
export { compressResponse } from "./fetch-response.js";
export { zstdMiddleware, type NodeRequest, type NodeResponse } from "./middleware.js";
export { negotiateEncoding } from "./negotiate.js";
export type { BodyOptions, EncodingOptions, RequestOptions, ResponseOptions, ServerOptions } from "./options.js";
