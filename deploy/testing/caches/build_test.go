package caches

import (
	"os"
	"path/filepath"
	"sync"
	"testing"

	"github.com/keyledger/keyledger/deploy/testing/npmtest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

const repository = "../../.."

// language is one client's app, which is built when the first scenario needs it.
type language struct {
	name  string
	build func(t *testing.T, dir string) (command []string)

	once    sync.Once
	command []string
}

var languages = []*language{{name: "Go", build: buildGoApp}, {name: "TypeScript", build: buildTypeScriptApp}}

func (l *language) appCommand(t *testing.T) []string {
	l.once.Do(func() { l.command = l.build(t, filepath.Join(testbed.SharedDir(t), l.name)) })
	if l.command == nil {
		testbed.SkipOrFailInCI(t, "the "+l.name+" app, which an earlier test could not build")
	}
	return l.command
}

func buildGoApp(t *testing.T, dir string) []string {
	// go test discards a cached result only when something that the test read has changed.
	for _, source := range []string{"../cachedapp", repository + "/api/client"} {
		if _, err := os.ReadDir(source); err != nil {
			t.Fatal(err)
		}
	}
	binary := filepath.Join(dir, "cachedapp")
	npmtest.Run(t, ".", os.Environ(), "go", "build", "-buildvcs=false", "-o", binary, "../cachedapp")
	return []string{binary}
}

func buildTypeScriptApp(t *testing.T, checkout string) []string {
	node := testbed.RequireProgram(t, "node")
	testbed.RequireProgram(t, "npm")
	for _, path := range []string{npmtest.PackageDir, "LICENSE"} {
		npmtest.CopySources(t, filepath.Join(repository, path), filepath.Join(checkout, path))
	}
	packageDir := filepath.Join(checkout, npmtest.PackageDir)
	if output, err := npmtest.Try(t, packageDir, npmtest.Env(), "npm", "pack"); err != nil {
		testbed.SkipOrFailInCI(t, "the package, which npm could not pack: "+output)
	}

	npmtest.CopySources(t, filepath.Join(packageDir, "test", "cachedapp.ts"), filepath.Join(npmtest.ProjectDir(checkout), "cachedapp.ts"))
	// The package's own test checks the app's types.
	built := npmtest.BuildProject(t, checkout, packageDir, "--noCheck")
	return []string{node, filepath.Join(built, "cachedapp.js")}
}
