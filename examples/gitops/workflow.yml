# Copy this to .github/workflows/ in the repository that holds the stack.
name: Access review
on:
  schedule:
    - cron: "17 6 * * 1-5"
  workflow_dispatch:

permissions:
  contents: read
  id-token: write

jobs:
  review:
    runs-on: ubuntu-latest
    env:
      OS_REGION_NAME: eu-de
      OS_DOMAIN_ID: ${{ vars.OTC_DOMAIN_ID }}
      OS_IDENTITY_PROVIDER: ${{ vars.OTC_IDENTITY_PROVIDER }}
      # The client id that the identity provider has in IAM.
      AUDIENCE: ${{ vars.OTC_CLIENT_ID }}
      # These two are for Pulumi's backend. The cloud needs no stored secret.
      PULUMI_ACCESS_TOKEN: ${{ secrets.PULUMI_ACCESS_TOKEN }}
      PULUMI_STACK: ${{ vars.PULUMI_STACK }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - uses: pulumi/actions@v6
      - run: npm ci

      - name: Get an ID token
        run: |
          umask 077
          curl --silent --show-error --fail --get --data-urlencode "audience=$AUDIENCE" \
            --header "Authorization: Bearer $ACTIONS_ID_TOKEN_REQUEST_TOKEN" "$ACTIONS_ID_TOKEN_REQUEST_URL" |
            node -p 'JSON.parse(fs.readFileSync(0)).value' > "$RUNNER_TEMP/id-token"
          echo "OS_ID_TOKEN_FILE=$RUNNER_TEMP/id-token" >> "$GITHUB_ENV"

      - name: Detect drift
        run: pulumi preview --non-interactive

      - name: Publish the report
        if: ${{ !cancelled() }}
        run: cat access-review.md >> "$GITHUB_STEP_SUMMARY"
