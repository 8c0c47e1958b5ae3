package io.freshet.core.cost;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.freshet.core.index.WhittleIndex;
import io.freshet.core.text.BadInputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Checks the parsing of cost expressions, and the error messages for invalid ones. */
class CostParsingTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          13x | 13*x
          13 X | 13*x
          x*13 | 13*x
          +x + 12·x | 13*x
          x^3/2 | 0.5*x^3
          x**2 | x^2
          3x² | 3*x^2
          x x | x^2
          x^(3/2) | x^1.5
          sqrt(x) | x^0.5
          (2x)^2 | 4*x^2
          (x + 1)^2 | 1 + 2*x + x^2
          10 log(x) | 10*log(x)
          10ln x | 10*log(x)
          2log(x^3) | 6*log(x)
          e^x | exp(1*x)
          2e^x | 2*exp(1*x)
          e^(0.5x) | exp(0.5*x)
          exp(x/4) | exp(0.25*x)
          2^(x+1) | 2*2^x
          2×3^x | 2*3^x
          1^x | 1
          1e3x | 1000*x
          .5x | 0.5*x
          50step(20) + x | x + 50*step(20)
          step(2.5) | step(3)
          step(0) | 1
          7 | 7*1
          0*x | 0
          2x - x | x
          MIN(x,100) | min(x, 100)
          3 max(0, x-10)/2 | 1.5*max(0, x - 10)
          5(1 - e^(-x/10)) | 5*(1 - exp(-x/10))
          x log(x) | x*log(x)
          {"table": [0, 1.0, 1e1]} | {"table":[0,1,10]}
          {"markov": {"q": 0.05, "error": "KL"}} | {"markov":{"q":0.05,"error":"kl"}}
          {"markov": {"q": 1}} | 0
          {"lti": {"G": 2, "noise": [3]}} | {"lti":{"G":[[2]],"noise":[[3]]}}
          """)
  void readsAsMeant(String written, String meant) {
    assertThat(CostReader.parse(written)).hasToString(meant);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          `` | it ends too early
          x + | it ends too early
          -x | it is negative at age 1 (-1)
          10 - x | it is 9 at age 1 and falls by 1 to age 2
          1/x | must never decrease
          x^-1 | must never decrease
          0.5^x | must never decrease
          exp(-x) | it decreases with age
          x/0 | it divides by zero
          0,5x | decimal point
          (x + 1 | add ')'
          x) | ')' is not expected there
          2 3 | '3' is not expected there
          age | 'age' is not known; the age is x
          x - 2 | negative at age 1 (-1)
          3(x - 2step(500000)) | it is 1500000 at age 499999 and falls by 3 to age 500000
          x - x^2/2e9 | at age 1000000000 and falls
          x/(x + 10) - exp(-(x - 70000)^2)/1000 | at age 6999
          min(x, 100 - x/1000) | at age 100 and falls
          log(x - 1) | no value at age 1
          max(0, sqrt(x - 10)) | no value at age 1
          min(x, 1/(5 - x)) | no value at age 5
          exp(exp(x)) | grows too fast
          min(x) | two values or more
          min(x, 0,5) | decimal point
          step(x) | for example, step(20)
          1e999x | stay below 1e308
          x^501 | a power of at most 500
          exp(800x) | use a smaller rate
          {"tabel": [1]} | did you mean 'table'?
          {"table": [1], "markov": {}} | just one of: lti, markov, table
          {"table": []} | 1 to 100000 entries
          {"table": [1, 5, 4]} | decreases at age 3 (4); make that entry at least 5
          {"table": [-1]} | is negative at age 1
          {"table": [1e301]} | is past 1e300 at age 1
          {"markov": {"q": 1.5}} | must be from 0 to 1, not 1.5
          {"markov": {"q": 0.1, "error": "mse"}} | error must be kl or tv, not 'mse'
          {"lti": {"G": [[1, 1]], "noise": 1}} | G must be square
          {"lti": {"G": [], "noise": 1}} | give it from 1 to 64
          {"lti": {"G": 1e101, "noise": 1}} | past 1e100
          {"lti": {"G": [[1, 1], [0, 1]], "noise": 1}} | make them the same size
          {"lti": {"G": [[1, 0], [0, 1]], "noise": [[1, 1], [0, 1]]}} | it is not symmetric
          {"lti": {"G": [[1, 0], [0, 1]], "noise": [[1, 2], [2, 1]]}} | not positive semi-definite
          """)
  void refusesWithTheCure(String written, String advice) {
    assertRefused(written, advice);
  }

  @Test
  void refusesWhatWouldTakeTooLongToRead() {
    assertRefused("x+".repeat(3000) + "x", "longer than 4096 characters");
    assertRefused("min(x, 1)" + "+x".repeat(2000), "no closed form");
    assertThat(CostReader.parse("x" + "+x".repeat(2000)).weight()).isEqualTo(2001);
    assertThat(WhittleIndex.of(CostReader.parse("min(x, 1)" + "*x/x".repeat(120)), 1, 0.5))
        .isLessThan(1e-9);
    assertRefused("(".repeat(100) + "x" + ")".repeat(100), "nested too deeply");
  }

  private static void assertRefused(String written, String advice) {
    assertThatThrownBy(() -> CostReader.parse(written))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(advice);
  }
}
