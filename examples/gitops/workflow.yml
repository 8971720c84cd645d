# Copy this to .github/workflows/ in the repository that holds the stack. README.md says how to set up the sign-in.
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
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 22
      - uses: pulumi/actions@v7
      - run: npm ci

      - name: Get an ID token
        run: |
          umask 077
          curl --silent --show-error --fail --get --data-urlencode "audience=$AUDIENCE" \
            --header "Authorization: Bearer $ACTIONS_ID_TOKEN_REQUEST_TOKEN" "$ACTIONS_ID_TOKEN_REQUEST_URL" |
            node -p 'JSON.parse(fs.readFileSync(0)).value' > "$RUNNER_TEMP/id-token"
          echo "OS_ID_TOKEN_FILE=$RUNNER_TEMP/id-token" >> "$GITHUB_ENV"

      - name: Detect drift
        run: |
          set -o pipefail
          pulumi preview --non-interactive 2>&1 | tee "$RUNNER_TEMP/preview.log"

      - name: Publish the report
        if: ${{ !cancelled() }}
        # GitHub drops a summary of more than 1 MiB, so a longer report is cut after a whole line.
        run: |
          if [ ! -f access-review.md ]; then
            printf '**The account was not reviewed, so there is no report.**\n\n'
            if [ -f "$RUNNER_TEMP/preview.log" ]; then
              tail -c 20000 "$RUNNER_TEMP/preview.log" | sed 's/^/    /'
            else
              echo 'A step before "Detect drift" failed. Its log says why.'
            fi
          elif [ "$(wc -c < access-review.md)" -le 1000000 ]; then
            cat access-review.md
          else
            printf '**This report is cut short. The artifact access-review has all of it.**\n\n'
            head -c 1000000 access-review.md | sed '$d'
          fi >> "$GITHUB_STEP_SUMMARY"

      - uses: actions/upload-artifact@v6
        if: ${{ !cancelled() }}
        with:
          name: access-review
          path: |
            access-review.md
            proposed.json
