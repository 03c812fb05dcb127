export { parseApproximateDate } from "./dates/approximate.js";
export { formatDate } from "./dates/format.js";
export { parseDate } from "./dates/parse.js";
export { now, type Timestamp } from "./dates/timestamp.js";
