// The flags with which `branch` and `tag` choose and order what they list.

export const REF_QUERY_OPTIONS = {
  contains: { value: "commit", lastDefault: "HEAD", help: "list those that contain the commit" },
  "no-contains": { value: "commit", lastDefault: "HEAD", help: "list those that do not" },
  merged: { value: "commit", lastDefault: "HEAD", help: "list those that the commit contains" },
  "no-merged": { value: "commit", lastDefault: "HEAD", help: "list those that it does not" },
  "points-at": { value: "object", lastDefault: "HEAD", help: "list those that point at the object" },
  sort: {
    value: "key",
    help: "refname, version:refname, creatordate, committerdate, authordate or taggerdate; a leading - reverses",
  },
} as const;
