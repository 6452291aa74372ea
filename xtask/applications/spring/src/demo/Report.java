package demo;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.collect.ImmutableMap;
import org.apache.commons.lang3.StringUtils;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.stereotype.Service;

@Service
public class Report implements Runnable {
    @Autowired private Answers answers;

    @Value("#{6 * 7}")
    private int answer;

    @Override
    public void run() {
        Object row = ImmutableMap.of(StringUtils.capitalize("answer"), answers.storeAndRead(answer));
        System.out.println(new ObjectMapper().valueToTree(row).toString());
    }
}
