import { twinCases } from "../support/cases.js";

const LIST = String.raw`echo x >f; echo n >'n o'; printf 'f\r\n"n\\040o"\n' >.git/list; printf 'f\0' >.git/nul`;
const KEEP_DRAFT = `git config core.editor 'echo subject >>'`;

twinCases([
  [
    "paths from a file",
    LIST,
    "add --pathspec-from-file=.git/list",
    "reset --pathspec-from-file=.git/nul --pathspec-file-nul HEAD",
    "stash --pathspec-from-file=.git/nul --pathspec-file-nul",
    "commit -m x --pathspec-from-file=.git/list",
    "rm --pathspec-from-file=.git/list",
  ],
  [
    "a list of paths that cannot be used",
    LIST,
    "add --pathspec-from-file=.git/list f => 128",
    "add --pathspec-file-nul f => 128",
    "rm --pathspec-from-file=absent => 128",
  ],
  [
    "rm keeps the entry of a file that is now a directory",
    "rm f; mkdir f; echo x >f/b",
    "rm -q f => 128",
    "rm --cached f",
  ],
  ["add --chmod stages all though a link has no such bit", "ln -s f link; echo b >b", "add --chmod=+x link b => 255"],
  [
    "add --renormalize",
    String.raw`printf 'a\r\n' >f; git commit -qam crlf; echo '* text=auto' >.gitattributes`,
    "add --renormalize .",
  ],
  ["add --refresh stages nothing", "echo x >f; touch n", "add --refresh f", "add --refresh n => 128"],
  [
    "add --ignore-missing",
    "echo '*.o' >.gitignore",
    "add -n --ignore-missing a.c",
    "add -n --ignore-missing a.o => 1",
    "add --ignore-missing f => 128",
  ],
  [
    "the last of status's formats counts",
    "echo x >f; git config status.short true",
    "status --no-short",
    "status --porcelain --no-short",
    "--no-optional-locks status",
  ],
  ["reset --no-refresh lists nothing", "echo x >f; git add f", "reset --no-refresh", "reset --refresh"],
  [
    "reset --hard prints UTF-8",
    String.raw`git -c i18n.commitEncoding=latin1 commit -q --amend -m "$(printf '\351')"`,
    "reset --hard",
  ],
  [
    "stash list takes log options",
    "echo x >f; git stash -q; echo y >f; git stash -q",
    "stash list --format=%gd",
    "stash list --stat",
    "stash list -p -1",
    "stash list --date=iso",
  ],
  [
    "a configured key makes a trailer block",
    String.raw`git config trailer.Bug.ifexists add; printf 's\n\ntext\nBug: 4\n' >.git/m`,
    "commit --amend -s -F .git/m",
  ],
  [
    "commit --trailer",
    "git config trailer.r.key Reviewed-by; git config trailer.r.where start; git config trailer.bug.ifExists replace",
    "commit --amend -s -m s --trailer bug=1 --trailer 'Tested: a' --trailer 'Tested: a'",
    "commit --amend --no-edit --trailer r:me --trailer bug:2",
  ],
  [
    "commit's short previews",
    "echo x >f; mkdir u; touch u/n",
    "commit --short => 1",
    "commit -a --porcelain -uall",
    "commit -a --long --untracked-files=no",
  ],
  [
    "commit -t",
    `${KEEP_DRAFT}; echo start >.git/t; echo x >f`,
    "commit -a -t .git/t --no-status --cleanup=verbatim --allow-empty-message",
  ],
]);
