// The parts of undici that we use. Its entry point would replace the dispatcher of the program's own `fetch`, takes
// twice as long to load, and is a stub under Bun.
import type * as undici from "undici";

export const Agent = require("undici/lib/dispatcher/agent.js") as typeof undici.Agent;
export const buildConnector = require("undici/lib/core/connect.js") as typeof undici.buildConnector;
export const request = require("undici/lib/api/api-request.js") as (
  this: undici.Dispatcher,
  options: undici.Dispatcher.RequestOptions,
) => Promise<undici.Dispatcher.ResponseData>;
