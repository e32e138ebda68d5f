package main

import (
	"encoding/json"
	"os"
	"reflect"
	"regexp"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/keyledger/keyledger/deploy/testing/apitest"
	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

// TestMain also puts this program on the PATH as keyledger, for scripts and for exec.Command.
func TestMain(m *testing.M) {
	testscript.Main(onTestbed{m}, map[string]func(){"keyledger": main})
}

type onTestbed struct{ m *testing.M }

func (o onTestbed) Run() int { return testbed.Run(o.m) }

// scriptT keeps hold of the testing.T of each script, which testscript would hide.
type scriptT struct{ *testing.T }

func (t scriptT) Run(name string, f func(testscript.T)) {
	t.T.Run(name, func(t *testing.T) { f(scriptT{t}) })
}

func (scriptT) Verbose() bool { return testing.Verbose() }

// TestScripts gives each script a node of its own, in KEYLEDGER_URL,
// KEYLEDGER_ROOT_KEY and KEYLEDGER_DATABASE_URL.
func TestScripts(t *testing.T) {
	t.Parallel()
	testscript.RunT(scriptT{t}, testscript.Params{
		Dir:                 "testdata/script",
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			node := apitest.Start(env.T().(scriptT).T).Node()
			env.Values[nodeOfScript{}] = node
			env.Values[testOfScript{}] = env.T().(scriptT).T
			env.Setenv("KEYLEDGER_URL", node.URL)
			env.Setenv("KEYLEDGER_ROOT_KEY", node.RootKey)
			env.Setenv("KEYLEDGER_DATABASE_URL", node.Cluster.DatabaseURL)
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"capture": capture, "exits": exits, "api": callAPI, "samejson": sameJSON, "expand": expand, "awaitcost": awaitCost,
			"await": awaitField,
		},
	})
}

type (
	nodeOfScript struct{}
	testOfScript struct{}
)

// capture NAME REGEXP sets a variable to the first group of a match in the last standard output.
func capture(ts *testscript.TestScript, _ bool, args []string) {
	match := regexp.MustCompile("(?m)" + args[1]).FindStringSubmatch(ts.ReadFile("stdout"))
	if match == nil {
		ts.Fatalf("no match for %s", args[1])
	}
	ts.Setenv(args[0], match[1])
}

// exits CODE PROGRAM ARGS... is exec for a program that must fail with that code.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	if err := ts.Exec(args[1], args[2:]...); err == nil || err.Error() != "exit status "+args[0] {
		ts.Fatalf("want exit status %s, got %v", args[0], err)
	}
}

// api METHOD PATH [BODY] calls the script's node, wants success, and prints the answer.
func callAPI(ts *testscript.TestScript, _ bool, args []string) {
	var body any
	if len(args) > 2 {
		body = os.Expand(args[2], ts.Getenv)
	}
	answer := ts.Value(nodeOfScript{}).(*apitest.Node).Do(args[0], args[1], body)
	if answer.Status >= 300 {
		ts.Fatalf("%d %s", answer.Status, answer.Body)
	}
	_, err := ts.Stdout().Write([]byte(answer.Body))
	ts.Check(err)
}

// awaitcost COST waits until the usage report has this total cost.
func awaitCost(ts *testscript.TestScript, _ bool, args []string) {
	node := ts.Value(nodeOfScript{}).(*apitest.Node)
	testbed.Eventually(ts.Value(testOfScript{}).(*testing.T), "the usage is added up", func() bool {
		return node.Get("/v1/usage").OK().Text("data.0.cost") == args[0]
	})
}

// await PATH FIELD waits until a field of the answer to a GET has a value.
func awaitField(ts *testscript.TestScript, _ bool, args []string) {
	node := ts.Value(nodeOfScript{}).(*apitest.Node)
	testbed.Eventually(ts.Value(testOfScript{}).(*testing.T), args[0]+" has "+args[1], func() bool {
		return node.Get(args[0]).OK().Text(args[1]) != ""
	})
}

// samejson FILE FILE compares two JSON values.
func sameJSON(ts *testscript.TestScript, _ bool, args []string) {
	var a, b any
	ts.Check(json.Unmarshal([]byte(ts.ReadFile(args[0])), &a))
	ts.Check(json.Unmarshal([]byte(ts.ReadFile(args[1])), &b))
	if !reflect.DeepEqual(a, b) {
		ts.Fatalf("these differ:\n%v\n%v", a, b)
	}
}

// expand FILE fills in the variables in a file.
func expand(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(os.Expand(ts.ReadFile(args[0]), ts.Getenv)), 0o600))
}
