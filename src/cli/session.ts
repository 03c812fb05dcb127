// How a command calls the library: in bytes, on the view that it prints from, and recorded as it was typed.
import { Repository } from "../library/repository.js";
import type { Context } from "../terminal/command.js";

export function libraryFor(context: Context): Repository {
  return new Repository({
    run: async (call, ...args) =>
      (await call.load())(
        { repo: context.repo, invocation: (_words, { dryRun }) => ({ ...context.invocation, dryRun }) },
        ...args,
      ),
    read: (action) => action(context.repo),
    close: async () => context.repo.close(),
  });
}
