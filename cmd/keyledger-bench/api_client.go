package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"net/http"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json"
)

// httpClient keeps enough connections open for the most clients that a measure runs at once.
var httpClient = &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 128}}

// apiClient sends single requests with net/http. To put a server under load, use runLoad.
type apiClient struct {
	address string
	rootKey string
	// actor is the value of the Keyledger-Actor header.
	actor string
}

func (p *process) client() apiClient { return apiClient{address: p.address, rootKey: rootKey} }

// errUnavailable is the cause of an error for a response with the status 503.
var errUnavailable = errors.New("503 Service Unavailable")

// send returns the response's body. A status of 300 or more is an error.
func (c apiClient) send(method, path string, body []byte) ([]byte, error) {
	return c.sendKeeping(math.MaxInt64, method, path, body)
}

// sendKeeping is like send, and reads the whole response too, but returns only its first keptBytes.
func (c apiClient) sendKeeping(keptBytes int64, method, path string, body []byte) ([]byte, error) {
	request, err := http.NewRequest(method, "http://"+c.address+path, bytes.NewReader(body))
	if err != nil {
		return nil, fmt.Errorf("build a request: %w", err)
	}
	request.Header.Set("Authorization", "Bearer "+c.rootKey)
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("Keyledger-Actor", c.actor)

	response, err := httpClient.Do(request)
	if err != nil {
		return nil, fmt.Errorf("send a request: %w", err)
	}
	defer response.Body.Close()
	responseBody, err := io.ReadAll(io.LimitReader(response.Body, keptBytes))
	if err != nil {
		return nil, fmt.Errorf("read the response to %s %s: %w", method, path, err)
	}
	if _, err := io.Copy(io.Discard, response.Body); err != nil {
		return nil, fmt.Errorf("read the rest of the response to %s %s: %w", method, path, err)
	}
	if response.StatusCode == http.StatusServiceUnavailable {
		return nil, fmt.Errorf("%s %s: %w: %.500s", method, path, errUnavailable, responseBody)
	}
	if response.StatusCode >= 300 {
		return nil, fmt.Errorf("%s %s: %s: %.500s", method, path, response.Status, responseBody)
	}
	return responseBody, nil
}

// apiResponse has every field that the benchmark reads from any response of the native API.
type apiResponse struct {
	ID      string `json:"id"`
	Secret  string `json:"secret"`
	Code    string `json:"code"`
	Created int    `json:"created"`
	Data    []struct {
		ID string `json:"id"`
	} `json:"data"`
	Credits struct {
		Remaining int `json:"remaining"`
	} `json:"credits"`
}

func decodeJSON[T any](body []byte) T {
	var value T
	check(json.Unmarshal(body, &value))
	return value
}

func (c apiClient) get(path string) apiResponse {
	response := must(c.send(http.MethodGet, path, nil))
	return decodeJSON[apiResponse](response)
}

func (c apiClient) post(path, body string) apiResponse {
	response := must(c.send(http.MethodPost, path, []byte(body)))
	return decodeJSON[apiResponse](response)
}

// metric returns the sum of all series of a Prometheus metric.
func (p *process) metric(name string) float64 {
	return sumOfMetric(p.scrape(), name)
}

// scrape returns all of the process's metrics, as they were at one moment.
func (p *process) scrape() []byte {
	return must(p.client().send(http.MethodGet, "/metrics", nil))
}

func sumOfMetric(metrics []byte, name string) float64 {
	sum := 0.0
	found := false
	for line := range strings.Lines(string(metrics)) {
		if !strings.HasPrefix(line, name) {
			continue
		}
		fields := strings.Fields(line)
		sum += must(strconv.ParseFloat(fields[len(fields)-1], 64))
		found = true
	}
	if !found {
		fail(fmt.Errorf("the node has no metric %s", name))
	}
	return sum
}
