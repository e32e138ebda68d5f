package apitest

import (
	"context"
	"crypto/sha256"
	"embed"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"sync"
	"testing"
	"time"

	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

// sdkTimeout bounds the installation of the SDKs, and each run of a script.
const sdkTimeout = 5 * time.Minute

//go:embed sdks/package.json sdks/package-lock.json
var sdkManifest embed.FS

// passedTestsPattern matches the summary of a run in which at least one test
// passed. The exit code is not enough: Node.js also exits 0 if a script has no tests.
var passedTestsPattern = regexp.MustCompile(`(?m)^# pass [1-9]`)

// RunSDK runs a node:test script against the client's node. The script may import
// the files beside it, and the vendors' SDKs that sdks/package.json pins.
//
// The script's only environment variables are KEYLEDGER_URL, KEYLEDGER_ROOT_KEY
// and extraEnv, whose items have the form NAME=value. An SDK therefore cannot pick
// up a real credential or address from the developer's environment.
func RunSDK(t testing.TB, client *Client, script string, extraEnv ...string) {
	t.Helper()
	nodeJS := testbed.RequireProgram(t, "node")
	testbed.RequireProgram(t, "npm")
	modulesDir, err := sdkModulesDir()
	if err != nil {
		testbed.SkipOrFailInCI(t, fmt.Sprintf("the vendors' SDKs, which did not install: %v", err))
	}

	// Node.js looks for imports in a node_modules beside the script, so the script
	// runs from a copy of its directory that has a link to the SDKs.
	workDir := t.TempDir()
	if err := os.CopyFS(workDir, os.DirFS(filepath.Dir(script))); err != nil {
		t.Fatal(err)
	}
	if err := os.Symlink(modulesDir, filepath.Join(workDir, "node_modules")); err != nil {
		t.Fatal(err)
	}

	ctx, cancel := context.WithTimeout(t.Context(), sdkTimeout)
	defer cancel()
	cmd := exec.CommandContext(ctx, nodeJS, "--test-reporter=tap", filepath.Base(script))
	cmd.Dir = workDir
	cmd.Env = append([]string{"KEYLEDGER_URL=" + client.URL, "KEYLEDGER_ROOT_KEY=" + client.RootKey}, extraEnv...)
	output, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", script, err, output)
	}
	if !passedTestsPattern.Match(output) {
		t.Fatalf("%s: it ran no test\n%s", script, output)
	}
	t.Logf("%s", output)
}

// sdkModulesDir returns the node_modules directory that holds the SDKs. Each
// version of the lock file is installed once, in the user's cache.
var sdkModulesDir = sync.OnceValues(func() (string, error) {
	lockFile, _ := sdkManifest.ReadFile("sdks/package-lock.json") // The file is embedded.
	installDir := filepath.Join(cacheDir(), "keyledger-sdks", fmt.Sprintf("%.8x", sha256.Sum256(lockFile)))
	modulesDir := filepath.Join(installDir, "node_modules")
	if exists(modulesDir) {
		return modulesDir, nil
	}

	// A failure does not matter if another test process has installed the SDKs meanwhile.
	if err := installSDKs(installDir); err != nil && !exists(modulesDir) {
		return "", err
	}
	return modulesDir, nil
})

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// installSDKs installs into a draft directory and then renames the draft, so that
// installDir is either complete or absent.
func installSDKs(installDir string) error {
	parent := filepath.Dir(installDir)
	if err := os.MkdirAll(parent, 0o750); err != nil {
		return fmt.Errorf("create the cache: %w", err)
	}
	draft, err := os.MkdirTemp(parent, "installing-")
	if err != nil {
		return fmt.Errorf("create a directory in the cache: %w", err)
	}
	defer os.RemoveAll(draft)

	manifest, _ := fs.Sub(sdkManifest, "sdks") // Sub fails only on a malformed path.
	if err := os.CopyFS(draft, manifest); err != nil {
		return fmt.Errorf("copy the package files: %w", err)
	}

	ctx, cancel := context.WithTimeout(context.Background(), sdkTimeout)
	defer cancel()
	cmd := exec.CommandContext(ctx, "npm", "ci",
		"--ignore-scripts", "--no-audit", "--no-fund", "--prefer-offline", "--fetch-retries=1")
	cmd.Dir = draft
	if output, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("npm ci: %w\n%s", err, output)
	}
	if err := os.Rename(draft, installDir); err != nil {
		return fmt.Errorf("move the SDKs into the cache: %w", err)
	}
	return nil
}
