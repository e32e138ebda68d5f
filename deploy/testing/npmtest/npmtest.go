// Package npmtest lets a test use the TypeScript client as its users do: packed, and installed in a project.
package npmtest

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// PackageDir is the client's directory, relative to the repository's root.
const PackageDir = "api/typescript"

// commandTimeout is generous, because only a failing test waits this long.
const commandTimeout = 5 * time.Minute

// ProjectDir returns where a test puts its programs, in a copy of the checkout. The project is inside
// the copy of the package, so that it finds Express, Hono and the compiler in the package's node_modules.
func ProjectDir(checkout string) string { return filepath.Join(checkout, PackageDir, "project") }

// BuildProject installs the tarball that is in packDir, and compiles the project. It returns the directory of the result.
func BuildProject(t *testing.T, checkout, packDir string, compilerFlags ...string) string {
	t.Helper()
	project := ProjectDir(checkout)
	WriteFile(t, filepath.Join(project, "package.json"), `{"private": true, "type": "module"}`)
	WriteFile(t, filepath.Join(project, "tsconfig.json"), `{"extends": "../tsconfig.node.json", "include": ["*.ts"],
		"compilerOptions": {"paths": {}, "rootDir": ".", "outDir": "built", "noEmit": false, "declaration": false}}`)

	tarballs, err := filepath.Glob(filepath.Join(packDir, "*.tgz"))
	if err != nil || len(tarballs) != 1 {
		t.Fatalf("got the tarballs %v, want one: %v", tarballs, err)
	}
	Run(t, project, Env(), "npm", "install", tarballs[0])
	Run(t, project, Env(), append([]string{"node", "../node_modules/typescript/bin/tsc"}, compilerFlags...)...)
	return filepath.Join(project, "built")
}

// Env returns the environment for npm.
func Env() []string {
	return append(os.Environ(), "npm_config_prefer_offline=true", "npm_config_fetch_retries=1",
		"npm_config_audit=false", "npm_config_fund=false", "npm_config_update_notifier=false")
}

// Run runs a command, and returns its output. It ends the test if the command fails.
func Run(t *testing.T, dir string, env []string, command ...string) string {
	t.Helper()
	output, err := Try(t, dir, env, command...)
	if err != nil {
		t.Fatalf("%s: %v\n%s", strings.Join(command, " "), err, output)
	}
	return output
}

// Try is like Run, but returns the error.
func Try(t *testing.T, dir string, env []string, command ...string) (string, error) {
	ctx, cancel := context.WithTimeout(t.Context(), commandTimeout)
	defer cancel()
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	cmd.Dir = dir
	cmd.Env = env
	output, err := cmd.CombinedOutput()
	return string(output), err
}

// CopySources copies a file or a directory, without what npm has installed or built in it.
func CopySources(t *testing.T, from, to string) {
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
		WriteFile(t, to, ReadFile(t, from))
		return
	}

	entries, err := os.ReadDir(from)
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range entries {
		CopySources(t, filepath.Join(from, entry.Name()), filepath.Join(to, entry.Name()))
	}
}

// ReadFile ends the test if it cannot read the file.
func ReadFile(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// WriteFile also creates the file's directory.
func WriteFile(t *testing.T, path, content string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o750); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
}
