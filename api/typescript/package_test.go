// These tests use the npm package as its users do. They pack it in a copy of the
// checkout, install the tarball, and run the result against a real node.
package typescript

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/keyledger/keyledger/api/node/server"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/npmtest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

// These paths are relative to the repository's root.
const (
	exampleDir = "docs/examples/metered"
	manualPage = "docs/typescript-client.md"
	cachePage  = "docs/cache.md"
)

func TestMain(m *testing.M) { testbed.Main(m) }

func TestThePackedClientWorks(t *testing.T) {
	for _, program := range []string{"node", "npm", "curl", "jq"} {
		testbed.RequireProgram(t, program)
	}
	checkout := t.TempDir()
	for _, path := range []string{npmtest.PackageDir, exampleDir, "LICENSE"} {
		npmtest.CopySources(t, filepath.Join("../..", path), filepath.Join(checkout, path))
	}
	example := filepath.Join(checkout, exampleDir)
	if output, err := npmtest.Try(t, example, npmtest.Env(), "npm", "ci"); err != nil {
		testbed.SkipOrFailInCI(t, fmt.Sprintf("npm packages, which did not install: %v\n%s", err, output))
	}
	// This runs npm pack, in a package that has no node_modules yet.
	npmtest.Run(t, example, npmtest.Env(), "npm", "run", "setup")
	project := buildProject(t, checkout)

	node := apitest.Start(t).Node(func(config *server.Config) { config.Webhooks.AllowPrivate = true })
	manualClient := node.NewOrganization("manual")
	exampleClient := node.NewOrganization("example")

	t.Run("its own tests", func(t *testing.T) {
		t.Parallel()
		runOwnTests(t, project, node.Client)
	})
	t.Run("the manual's samples", func(t *testing.T) {
		t.Parallel()
		runManualSamples(t, project, manualClient)
	})
	t.Run("the example", func(t *testing.T) {
		t.Parallel()
		runExample(t, example, exampleClient.In(t))
	})
}

// buildProject compiles the tests and the manual's samples against the tarball, and returns the directory of the result.
func buildProject(t *testing.T, checkout string) string {
	project := npmtest.ProjectDir(checkout)
	npmtest.CopySources(t, "test", project)
	for i, sample := range manualSamples(t) {
		npmtest.WriteFile(t, filepath.Join(project, fmt.Sprintf("sample%d.ts", i)), sample)
	}
	return npmtest.BuildProject(t, checkout, filepath.Join(checkout, exampleDir))
}

func runOwnTests(t *testing.T, project string, client *apitest.Client) {
	files, err := filepath.Glob(filepath.Join(project, "*.test.js"))
	if err != nil || len(files) == 0 {
		t.Fatalf("found no tests: %v", err)
	}
	for _, file := range files {
		output := npmtest.Run(t, project, clientEnv(client), "node", "--test-reporter=tap", file)
		// Node.js also exits 0 if a file has no tests.
		if !regexp.MustCompile(`(?m)^# pass [1-9]`).MatchString(output) {
			t.Errorf("%s ran no test:\n%s", file, output)
		}
		t.Log(output)
	}
}

// manualSamples returns each sample as a whole program. The first sample of the client's page creates the client that its others use.
func manualSamples(t *testing.T) []string {
	blocks := codeBlocks(t, filepath.Join("../..", manualPage), "ts")
	var samples []string
	for _, block := range blocks[1:] {
		samples = append(samples, blocks[0]+block)
	}
	return append(samples, codeBlocks(t, filepath.Join("../..", cachePage), "ts")...)
}

func runManualSamples(t *testing.T, project string, client *apitest.Client) {
	for i, sample := range manualSamples(t) {
		output := npmtest.Run(t, project, clientEnv(client), "node", fmt.Sprintf("sample%d.js", i))
		wantPromisedOutput(t, sample, output)
	}
}

func runExample(t *testing.T, dir string, client *apitest.Client) {
	// The second start finds the plan that the first start has created.
	startExample(t, dir, client)
	url := startExample(t, dir, client)

	commands := codeBlocks(t, filepath.Join(dir, "README.md"), "sh")[1]
	commands = strings.ReplaceAll(commands, "http://127.0.0.1:3000", url)
	env := append(clientEnv(client), "TMPDIR="+t.TempDir())
	wantPromisedOutput(t, commands, npmtest.Run(t, dir, env, "sh", "-ec", commands))

	stranger := apitest.NewClient(t, url, "")
	stranger.Post("/summaries", "Hello.").Want(http.StatusUnauthorized)
	signup := stranger.Post("/signup", nil).Want(http.StatusCreated)
	customer := stranger.As(signup.Text("api_key"))
	customer.Get("/account/keys").Want(http.StatusUnauthorized)
	customer.Post("/summaries", " ").Want(http.StatusBadRequest)
	customer.Post("/summaries", strings.Repeat("word ", 80)).OK().Has(apitest.J{"cost": 50, "credits_remaining": 950})

	client.Post("/v1/owners/"+signup.Text("owner_id")+"/credits", apitest.J{"set": 49}).OK()
	customer.Post("/summaries", "Hello.").Want(http.StatusTooManyRequests).Has(apitest.J{"error.code": "USAGE_EXCEEDED"})
}

func startExample(t *testing.T, dir string, client *apitest.Client) (url string) {
	port := strconv.Itoa(testbed.Port(t))
	command := slices.Concat([]string{"env", "PORT=" + port}, clientEnv(client), []string{"node", filepath.Join(dir, "server.js")})
	testbed.Serve(t, "127.0.0.1:"+port, command...)
	return "http://127.0.0.1:" + port
}

// wantPromisedOutput checks that the output has the text after each "→" in the code.
func wantPromisedOutput(t *testing.T, code, output string) {
	t.Helper()
	for _, promise := range regexp.MustCompile(`→ (.*)`).FindAllStringSubmatch(code, -1) {
		if !strings.Contains(output, promise[1]) {
			t.Errorf("the output lacks %q:\n%s\n%s", promise[1], code, output)
		}
	}
}

func codeBlocks(t *testing.T, page, language string) []string {
	t.Helper()
	var blocks []string
	for _, block := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(npmtest.ReadFile(t, page), -1) {
		blocks = append(blocks, block[1])
	}
	if len(blocks) == 0 {
		t.Fatalf("%s has no %s block", page, language)
	}
	return blocks
}

// clientEnv has nothing else of the developer's environment, so a script cannot pick up a real credential.
func clientEnv(client *apitest.Client) []string {
	return []string{"PATH=" + os.Getenv("PATH"), "KEYLEDGER_URL=" + client.URL, "KEYLEDGER_ROOT_KEY=" + client.RootKey}
}
