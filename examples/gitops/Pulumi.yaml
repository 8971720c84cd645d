name: account-roster
description: The approved list of IAM users, and a report on them
runtime: nodejs
main: index.ts
