package server_test

import (
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"strings"
	"testing"

	"github.com/PuerkitoBio/goquery"
	"github.com/tidwall/gjson"
)

// consoleUser fills in the console's forms as a browser would.
type consoleUser struct {
	t      *testing.T
	url    string
	client *http.Client
	header http.Header
}

func newConsoleUser(t *testing.T, baseURL string) *consoleUser {
	jar, _ := cookiejar.New(nil)
	transport := &http.Transport{}
	t.Cleanup(transport.CloseIdleConnections)
	return &consoleUser{t: t, url: baseURL, client: &http.Client{Jar: jar, Transport: transport}, header: http.Header{}}
}

func (u *consoleUser) signIn(rootKey string) routeAnswer {
	return u.submit("/console/sign-in", `{"root_key": "`+rootKey+`"}`)
}

func (u *consoleUser) open(path string) routeAnswer { return u.do(http.MethodGet, path, nil) }

// submit opens a form, types the members of a JSON object into it, and sends it.
func (u *consoleUser) submit(path, typed string) routeAnswer {
	u.t.Helper()
	page := u.open(path)
	if page.refused {
		return page
	}
	document, err := goquery.NewDocumentFromReader(strings.NewReader(page.text))
	if err != nil {
		u.t.Fatal(err)
	}

	values := url.Values{}
	for _, control := range document.Find("main form").First().Find("input, select, textarea").EachIter() {
		value := control.AttrOr("value", "")
		switch {
		case control.Is("[type=checkbox]:not([checked])"):
			continue
		case control.Is("textarea"):
			value = control.Text()
		case control.Is("select"):
			value = control.Find("option[selected]").AttrOr("value", control.Find("option").AttrOr("value", ""))
		}
		values.Add(control.AttrOr("name", ""), value)
	}
	for name, value := range gjson.Parse(typed).Map() {
		if !values.Has(name) {
			u.t.Fatalf("%s has no field %s", path, name)
		}
		values.Set(name, value.Str)
	}
	return u.do(http.MethodPost, path, values)
}

// do follows redirects. Ending at the page for signing in counts as a refusal, unless that page was asked for.
func (u *consoleUser) do(method, path string, form url.Values) routeAnswer {
	u.t.Helper()
	request, err := http.NewRequestWithContext(u.t.Context(), method, u.url+path, strings.NewReader(form.Encode()))
	if err != nil {
		u.t.Fatal(err)
	}
	request.Header = u.header.Clone()
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	response, err := u.client.Do(request)
	if err != nil {
		u.t.Fatal(err)
	}
	defer response.Body.Close()
	html, err := io.ReadAll(response.Body)
	if err != nil {
		u.t.Fatal(err)
	}

	const signInPath = "/console/sign-in"
	isSignedOut := response.Request.URL.Path == signInPath && (method == http.MethodPost || path != signInPath)
	return routeAnswer{refused: response.StatusCode >= http.StatusBadRequest || isSignedOut, status: response.StatusCode, text: string(html)}
}
