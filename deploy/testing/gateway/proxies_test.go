// Package gateway_test runs the example configurations in front of a real upstream.
package gateway_test

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/keyledger/keyledger/deploy/testing/testbed"
)

func TestMain(m *testing.M) { testbed.Main(m) }

// site is what an operator fills in.
type site struct{ listen, keyledger, upstream, rootKey string }

var proxies = map[string]func(*testing.T, site){"nginx": nginx, "caddy": caddy, "traefik": traefik}

// fillIn copies a shipped file into dir, with only the site's addresses and root key changed.
func (s site) fillIn(t *testing.T, dir, name string) string {
	shipped, err := os.ReadFile(filepath.Join("../../gateway", name))
	if err != nil {
		t.Fatal(err)
	}
	return write(t, dir, name, strings.NewReplacer(
		"0.0.0.0:8000", s.listen, ":8000", strings.TrimPrefix(s.listen, "127.0.0.1"),
		"127.0.0.1:8080", s.keyledger, "127.0.0.1:3000", s.upstream, "YOUR_ROOT_KEY", s.rootKey,
	).Replace(string(shipped)))
}

func write(t *testing.T, dir, name, text string) string {
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func nginx(t *testing.T, s site) {
	runNginx(t, s.listen, s.fillIn(t, t.TempDir(), "nginx.conf"))
}

// runNginx runs nginx with a file in its http block, and returns the path of the error log.
func runNginx(t *testing.T, listen, configPath string) (logPath string) {
	program, dir := testbed.RequireProgram(t, "nginx"), t.TempDir()
	logPath = filepath.Join(dir, "log")
	main := fmt.Sprintf(`daemon off; master_process off; pid nginx.pid; error_log stderr; error_log %q; events {}
		http { access_log off; client_body_temp_path t; proxy_temp_path t; fastcgi_temp_path t; uwsgi_temp_path t; scgi_temp_path t; include %q; }`,
		logPath, configPath)
	testbed.Serve(t, listen, program, "-e", "stderr", "-p", dir, "-c", write(t, dir, "main.conf", main))
	return logPath
}

func caddy(t *testing.T, s site) {
	logPath := runCaddy(t, s.listen, s.fillIn(t, t.TempDir(), "Caddyfile"), "KEYLEDGER_ROOT_KEY="+s.rootKey)
	t.Cleanup(func() {
		if log, _ := os.ReadFile(logPath); !bytes.Contains(log, []byte("http.log.error")) || bytes.Contains(log, []byte(`"kl_`)) {
			t.Errorf("want a log that has a failed request and no secret, got:\n%s", log)
		}
	})
}

// runCaddy runs Caddy on loopback, where it asks nobody for certificates. It returns the path of the log.
func runCaddy(t *testing.T, listen, configPath string, environment ...string) (logPath string) {
	program, dir := testbed.RequireProgram(t, "caddy"), t.TempDir()
	config, _ := os.ReadFile(configPath)
	// HTTP/3 is off, because testbed.Port reserves a port by holding it for UDP.
	const testOptions = "admin off\nauto_https off\ndefault_bind 127.0.0.1\nservers {\nprotocols h1 h2\n}\n"
	main := strings.Replace(string(config), "\n{\n", "\n{\n"+testOptions, 1)
	if main == string(config) {
		t.Fatal("the Caddyfile has no block of global options")
	}

	logPath = filepath.Join(dir, "log")
	t.Cleanup(func() {
		if t.Failed() {
			log, _ := os.ReadFile(logPath)
			t.Logf("Caddy logged:\n%s", log)
		}
	})
	testbed.Serve(t, listen, slices.Concat(
		[]string{"sh", "-c", `exec "$@" 2>"$0"`, logPath},
		[]string{"env", "HOME=" + dir, "XDG_CONFIG_HOME=" + dir, "XDG_DATA_HOME=" + dir}, environment,
		[]string{program, "run", "--adapter", "caddyfile", "--config", write(t, dir, "main", main)},
	)...)
	return logPath
}

func traefik(t *testing.T, s site) {
	program, err := exec.LookPath("traefik")
	if err != nil {
		t.Skip("traefik is not on the PATH, and Debian has no package of it")
	}
	testbed.Serve(t, s.listen, "env", "KEYLEDGER_ROOT_KEY="+s.rootKey, program, "--global.checknewversion=false", "--global.sendanonymoususage=false",
		"--entrypoints.web.address="+s.listen, "--providers.file.filename="+s.fillIn(t, t.TempDir(), "traefik-routes.yml"))
}
