package apitest

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Format1Commit is the commit of the release that wrote format 1.
const Format1Commit = "bfd9c6c"

// ReleasedBinary returns the path of a keyledger binary that is built from a past
// commit. The binary is kept in the user's cache. The test is skipped if the
// checkout lacks the commit, as a shallow clone does.
func ReleasedBinary(t testing.TB, commit string) string {
	t.Helper()
	root, err := ModuleRoot()
	if err != nil {
		t.Fatal(err)
	}
	if err := runInDir(root, "git", "cat-file", "-e", commit+"^{commit}"); err != nil {
		t.Skipf("this test builds the release %s, and this checkout's git history does not have it: %v", commit, err)
	}

	releaseDir := filepath.Join(cacheDir(), "keyledger-releases", commit)
	binary := filepath.Join(releaseDir, "keyledger")
	if exists(binary) {
		return binary
	}
	if err := os.MkdirAll(releaseDir, 0o750); err != nil {
		t.Fatal(err)
	}
	if err := buildCommit(root, commit, binary); err != nil {
		t.Fatalf("build the release %s: %v", commit, err)
	}
	return binary
}

// buildCommit builds in a temporary directory and then renames the result,
// because other test processes may be building the same binary.
func buildCommit(repository, commit, binary string) error {
	buildDir, err := os.MkdirTemp(filepath.Dir(binary), "building-")
	if err != nil {
		return fmt.Errorf("create the build directory: %w", err)
	}
	defer os.RemoveAll(buildDir)

	archive := filepath.Join(buildDir, "source.tar")
	if err := runInDir(repository, "git", "archive", "--output", archive, commit); err != nil {
		return err
	}
	if err := runInDir(buildDir, "tar", "-xf", archive); err != nil {
		return err
	}
	built := filepath.Join(buildDir, "built")
	if err := runInDir(buildDir, "go", "build", "-buildvcs=false", "-ldflags=-s -w", "-o", built, "./cmd/keyledger"); err != nil {
		return err
	}
	if err := os.Rename(built, binary); err != nil {
		return fmt.Errorf("move the binary into the cache: %w", err)
	}
	return nil
}

func runInDir(dir, program string, args ...string) error {
	cmd := exec.Command(program, args...)
	cmd.Dir = dir
	if output, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s %s: %w\n%s", program, args[0], err, output)
	}
	return nil
}

// cacheDir returns the directory where tests keep what they build or install between runs.
func cacheDir() string {
	dir, err := os.UserCacheDir()
	if err != nil {
		return os.TempDir()
	}
	return dir
}
