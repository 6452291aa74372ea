package demo;

import javax.sql.DataSource;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.stereotype.Repository;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;

@Repository
public class Answers {
    private final JdbcTemplate jdbc;
    private final TransactionTemplate transaction;

    public Answers(DataSource source, PlatformTransactionManager manager) {
        jdbc = new JdbcTemplate(source);
        transaction = new TransactionTemplate(manager);
    }

    public int storeAndRead(int answer) {
        jdbc.execute("create table answers (answer int)");
        transaction.execute(status -> jdbc.update("insert into answers values (?)", answer));
        return jdbc.queryForObject("select answer from answers", Integer.class);
    }
}
