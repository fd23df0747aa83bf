// An example caller of Equicore. Run `go generate`, then `go run . [HOST:PORT]`.
package main

//go:generate buf generate

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"math/big"
	"os"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/status"

	pb "equicore.example/client/gen/equicore/v1"
)

var game = &pb.Game{Teams: []*pb.Team{
	{Left: "ann", Right: "loft", Weight: "1"},
	{Left: "ann", Right: "barn", Weight: "6"},
	{Left: "bob", Right: "barn", Weight: "6"},
}}

type step func(context.Context, pb.EquicoreServiceClient) error

func main() {
	address := "127.0.0.1:50051"
	if len(os.Args) > 1 {
		address = os.Args[1]
	}
	conn, err := grpc.NewClient(address, grpc.WithTransportCredentials(insecure.NewCredentials()))
	if err != nil {
		log.Fatal(err)
	}
	defer conn.Close()

	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	for _, run := range []step{classify, solve, stream, sendBadWeight} {
		if err := run(ctx, pb.NewEquicoreServiceClient(conn)); err != nil {
			log.Fatal(err)
		}
	}
}

func classify(ctx context.Context, client pb.EquicoreServiceClient) error {
	response, err := client.Classify(ctx, &pb.ClassifyRequest{Game: game})
	if err != nil {
		return err
	}
	left := response.GetClassification().GetLeft()
	for i, name := range left.GetNames() {
		fmt.Println("role", name, left.GetRoles()[i])
	}
	return nil
}

func solve(ctx context.Context, client pb.EquicoreServiceClient) error {
	response, err := client.Solve(ctx, &pb.SolveRequest{Game: game, Concept: "nucleolus", ListDeals: true})
	if err != nil {
		return err
	}
	for _, deal := range response.GetSolution().GetDeals() {
		fmt.Println("deal", deal.GetLeft(), deal.GetRight(), deal.GetQuantity().GetExact(),
			deal.GetLeftGain().GetExact(), deal.GetRightGain().GetExact())
	}
	split := response.GetSolution().GetImputations()[0]
	total := new(big.Rat)
	for _, side := range []*pb.Profits{split.GetLeft(), split.GetRight()} {
		for i, name := range side.GetNames() {
			exact, ok := new(big.Rat).SetString(side.GetExact()[i])
			if !ok {
				return fmt.Errorf("%q is not a number", side.GetExact()[i])
			}
			total.Add(total, exact)
			fmt.Println("profit", name, exact.RatString(), side.GetValues()[i])
		}
	}
	fmt.Println("total", total.RatString())
	return nil
}

func stream(ctx context.Context, client pb.EquicoreServiceClient) error {
	frames, err := client.StreamEvents(ctx, &pb.StreamEventsRequest{Game: game, Concept: "leximin"})
	if err != nil {
		return err
	}
	for {
		frame, err := frames.Recv()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err // to resume, ask again with After set to the last sequence seen
		}
		for _, event := range frame.GetBatch().GetEvents() { // other frames have none
			fmt.Print("event ", event.GetSequence(), " ", event.GetClock().GetExact())
			if settled := event.GetSettled(); settled != nil {
				fmt.Print(" settled ", len(settled.GetComponents()))
			}
			fmt.Println()
		}
	}
}

func sendBadWeight(ctx context.Context, client pb.EquicoreServiceClient) error {
	bad := &pb.Game{Teams: []*pb.Team{{Left: "ann", Right: "loft", Weight: "plenty"}}}
	_, err := client.Solve(ctx, &pb.SolveRequest{Game: bad})
	if status.Code(err) != codes.InvalidArgument {
		return fmt.Errorf("expected a refusal, got %v", err)
	}
	fmt.Println("refused", status.Convert(err).Message())
	return nil
}
