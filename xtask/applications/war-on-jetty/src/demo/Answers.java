package demo;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.collect.ImmutableMap;
import java.io.IOException;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.ResponseBody;
import org.springframework.web.bind.annotation.RestController;

@RestController
public class Answers {
    @RequestMapping("/answer")
    @ResponseBody
    public String answer() throws IOException {
        return new ObjectMapper().writeValueAsString(ImmutableMap.of("answer", 6 * 7));
    }
}
