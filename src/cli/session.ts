// TEMPORARY: how a command that has not been converted calls the library.
import { Repository } from "../library/repository.js";
import type { Session } from "../library/session.js";
import type { Context } from "../terminal/command.js";

export function libraryFor(context: Context): Repository {
  const run: Session["run"] = async (call, ...args) => (await call.load())(context, ...args);
  return new Repository({ run } as Session);
}
