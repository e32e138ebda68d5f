// These tests use the npm package as its users do. They pack it in a copy of the
// checkout, install the tarball, and run the result against a real node.
package typescript

import (
	"context"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/keyledger/keyledger/api/node/server"
	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

// These paths are relative to the repository's root.
const (
	packageDir = "api/typescript"
	exampleDir = "docs/examples/metered"
	manualPage = "docs/typescript-client.md"
)

// commandTimeout is generous, because only a failing test waits this long.
const commandTimeout = 5 * time.Minute

func TestMain(m *testing.M) { testbed.Main(m) }

func TestThePackedClientWorks(t *testing.T) {
	for _, program := range []string{"node", "npm", "curl", "jq"} {
		testbed.RequireProgram(t, program)
	}
	checkout := t.TempDir()
	for _, path := range []string{packageDir, exampleDir, "LICENSE"} {
		copySources(t, filepath.Join("../..", path), filepath.Join(checkout, path))
	}
	example := filepath.Join(checkout, exampleDir)
	if output, err := tryCommand(t, example, npmEnv(), "npm", "ci"); err != nil {
		testbed.SkipOrFailInCI(t, fmt.Sprintf("npm packages, which did not install: %v\n%s", err, output))
	}
	// This runs npm pack, in a package that has no node_modules yet.
	runCommand(t, example, npmEnv(), "npm", "run", "setup")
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

// buildProject installs the tarball in a new project, and compiles the tests and the manual's samples there. The project
// is inside the copy of the package, so that it finds Express, Hono and the compiler in the package's node_modules.
func buildProject(t *testing.T, checkout string) string {
	project := filepath.Join(checkout, packageDir, "project")
	copySources(t, "test", project)
	writeFile(t, filepath.Join(project, "package.json"), `{"private": true, "type": "module"}`)
	writeFile(t, filepath.Join(project, "tsconfig.json"), `{"extends": "../tsconfig.node.json", "include": ["*.ts"],
		"compilerOptions": {"paths": {}, "rootDir": ".", "outDir": "built", "noEmit": false, "declaration": false}}`)
	for i, sample := range manualSamples(t) {
		writeFile(t, filepath.Join(project, fmt.Sprintf("sample%d.ts", i)), sample)
	}

	tarballs, err := filepath.Glob(filepath.Join(checkout, exampleDir, "*.tgz"))
	if err != nil || len(tarballs) != 1 {
		t.Fatalf("got the tarballs %v, want one: %v", tarballs, err)
	}
	runCommand(t, project, npmEnv(), "npm", "install", tarballs[0])
	runCommand(t, project, npmEnv(), "node", "../node_modules/typescript/bin/tsc")
	return filepath.Join(project, "built")
}

func runOwnTests(t *testing.T, project string, client *apitest.Client) {
	files, err := filepath.Glob(filepath.Join(project, "*.test.js"))
	if err != nil || len(files) == 0 {
		t.Fatalf("found no tests: %v", err)
	}
	for _, file := range files {
		output := runCommand(t, project, clientEnv(client), "node", "--test-reporter=tap", file)
		// Node.js also exits 0 if a file has no tests.
		if !regexp.MustCompile(`(?m)^# pass [1-9]`).MatchString(output) {
			t.Errorf("%s ran no test:\n%s", file, output)
		}
		t.Log(output)
	}
}

// manualSamples returns each sample as a whole program. The first sample creates the client that the others use.
func manualSamples(t *testing.T) []string {
	blocks := codeBlocks(t, filepath.Join("../..", manualPage), "ts")
	var samples []string
	for _, block := range blocks[1:] {
		samples = append(samples, blocks[0]+block)
	}
	return samples
}

func runManualSamples(t *testing.T, project string, client *apitest.Client) {
	for i, sample := range manualSamples(t) {
		output := runCommand(t, project, clientEnv(client), "node", fmt.Sprintf("sample%d.js", i))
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
	wantPromisedOutput(t, commands, runCommand(t, dir, env, "sh", "-ec", commands))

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
	for _, block := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(readFile(t, page), -1) {
		blocks = append(blocks, block[1])
	}
	if len(blocks) < 2 {
		t.Fatalf("%s has %d %s blocks, want at least 2", page, len(blocks), language)
	}
	return blocks
}

// clientEnv has nothing else of the developer's environment, so a script cannot pick up a real credential.
func clientEnv(client *apitest.Client) []string {
	return []string{"PATH=" + os.Getenv("PATH"), "KEYLEDGER_URL=" + client.URL, "KEYLEDGER_ROOT_KEY=" + client.RootKey}
}

func npmEnv() []string {
	return append(os.Environ(), "npm_config_prefer_offline=true", "npm_config_fetch_retries=1",
		"npm_config_audit=false", "npm_config_fund=false", "npm_config_update_notifier=false")
}

func runCommand(t *testing.T, dir string, env []string, command ...string) string {
	t.Helper()
	output, err := tryCommand(t, dir, env, command...)
	if err != nil {
		t.Fatalf("%s: %v\n%s", strings.Join(command, " "), err, output)
	}
	return output
}

func tryCommand(t *testing.T, dir string, env []string, command ...string) (string, error) {
	ctx, cancel := context.WithTimeout(t.Context(), commandTimeout)
	defer cancel()
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	cmd.Dir = dir
	cmd.Env = env
	output, err := cmd.CombinedOutput()
	return string(output), err
}

// copySources copies a file or a directory, without what npm has installed or built in it.
func copySources(t *testing.T, from, to string) {
	t.Helper()
	name := filepath.Base(from)
	if name == "node_modules" || name == "dist" || filepath.Ext(name) == ".tgz" {
		return
	}
	info, err := os.Stat(from)
	if err != nil {
		t.Fatal(err)
	}
	if !info.IsDir() {
		writeFile(t, to, readFile(t, from))
		return
	}

	entries, err := os.ReadDir(from)
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range entries {
		copySources(t, filepath.Join(from, entry.Name()), filepath.Join(to, entry.Name()))
	}
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func writeFile(t *testing.T, path, content string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o750); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
}
