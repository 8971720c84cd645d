name: account-roster
description: Compares the IAM users with the approved list in git, and reports on them
runtime: nodejs
main: index.ts
